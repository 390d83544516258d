import type { CodeSpace } from '.';
import type { AnySet } from '../engine';
import type { KindTypes } from '../kind-types';
import type { PartialProgram } from './partial-program';

export interface CodeSet extends AnySet, PartialProgram {
  readonly suggestion?: CodeSet;
}

export type CodeTypes = KindTypes<
  CodeSpace,
  'response' | 'tokens' | 'samples',
  'prefix' | 'logprobs' | 'passed',
  CodeSet
>;
