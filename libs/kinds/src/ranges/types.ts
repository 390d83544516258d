import type { RangeNode, RangeSet } from '../classes/range-set';
import type { KindTypes } from '../kind-types';
import type { DatesSpace } from './dates';
import type { NumbersSpace } from './numbers';
import type { YearsSpace } from './years';

export type YearsTypes = KindTypes<
  YearsSpace,
  'scores' | 'samples' | 'response' | 'tokens',
  'indices' | 'logprobs',
  RangeSet
>;

export interface DateNode extends RangeNode {
  readonly fromDate: string;
  readonly toDate: string;
}

export interface DateSet extends RangeSet {
  readonly nodes: DateNode[];
  readonly best?: DateNode;
  readonly suggestion?: DateSet;
}

type Said = 'scores' | 'samples' | 'response' | 'tokens';

export type DatesTypes = KindTypes<DatesSpace, Said, 'indices' | 'logprobs', DateSet>;
export type NumbersTypes = KindTypes<NumbersSpace, Said, 'indices' | 'logprobs', RangeSet>;
