import type { DigitsSpace } from '.';
import type { RangeSet } from '../classes/range-set';
import type { KindTypes } from '../kind-types';

export type DigitsTypes = KindTypes<DigitsSpace, 'scores', 'indices', RangeSet>;
