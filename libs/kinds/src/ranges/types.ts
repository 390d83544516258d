import type { RangeSet } from '../classes/range-set';
import type { KindTypes } from '../kind-types';
import type { YearsSpace } from './years';

export type YearsTypes = KindTypes<
  YearsSpace,
  'scores' | 'samples' | 'response' | 'tokens',
  'indices' | 'logprobs',
  RangeSet
>;
