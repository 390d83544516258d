import type { PredictionSet, SetNode } from '../engine';

/** A run of years or numbers, with both ends included. */
export interface RangeNode extends SetNode {
  readonly from: number;
  readonly to: number;
}

export interface RangeSet extends PredictionSet {
  readonly nodes: RangeNode[];
}
