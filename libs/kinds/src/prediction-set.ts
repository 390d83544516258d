import type { PartialProgram } from './code/partial-program';
import type { AnySet } from './engine';

/**
 * One row's answer. A class below several of its nodes counts once in `size` and `mass`.
 * For code, the nodes are the holes, and the fields of `PartialProgram` are present.
 */
export interface PredictionSet extends AnySet, Partial<PartialProgram> {
  readonly suggestion?: PredictionSet;
}
