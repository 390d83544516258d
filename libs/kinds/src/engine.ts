import type { MissedSpans } from '@hedgeset/calibration';
import type { NodeIdentity } from '@hedgeset/dag';
import type { PartialProgram } from './code/partial-program';
import type { Example, Input } from './example';
import type { Recipe } from './recipe';

export interface SetNode extends NodeIdentity {
  /** The number of classes that the node covers; for a hole, of syntax nodes. */
  readonly size: number;
  /** The model's probability for them; for a hole, its share of the completion's cost. */
  readonly mass: number;
}

/**
 * One row's answer. A class below several of its nodes counts once in `size` and `mass`.
 * For code, the nodes are the holes, and the fields of `PartialProgram` are present.
 */
export interface PredictionSet extends Partial<PartialProgram> {
  /** The row's id, else its position from 0. */
  readonly id: string | number;
  /** Heaviest first; holes are in the order of the text. */
  readonly nodes: SetNode[];
  readonly size: number;
  readonly mass: number;
  /** For a model calibrated with `pValues`: each class's conformal p-value, in column order. */
  readonly pValues?: number[];
}

export interface Measure {
  readonly covered: boolean;
  readonly size: number;
  readonly keptFraction?: number;
}

export interface Outcome extends Measure {
  readonly isAnything: boolean;
  /** The columns that count as right, and those of them that the set holds. */
  readonly labels: readonly number[];
  readonly held: readonly number[];
  readonly group?: string;
}

/** For a flat method, a list gives each class its own step. */
export type Step = number | readonly number[];

/** The work done for one row, the same in calibration and prediction and on every thread. */
export interface Engine {
  /** With `solver` saying what is really used. */
  readonly recipe: Recipe;
  readonly isCalibrated: boolean;
  answer(input: Input, step: Step): PredictionSet;
  assess(example: Example, step: Step): Outcome;
  /** At each of several steps, in rising order. */
  measureAt(example: Example, steps: readonly number[]): Measure[];
  missedSpans(example: Example): MissedSpans;
}
