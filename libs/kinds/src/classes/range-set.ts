import type { SetNode } from '../engine';
import type { PredictionSet } from '../prediction-set';

/** A run of years or numbers, with both ends included. */
export interface RangeNode extends SetNode {
  readonly from: number;
  readonly to: number;
}

export interface RangeSet extends PredictionSet {
  readonly nodes: RangeNode[];
  readonly best?: RangeNode;
  readonly suggestion?: RangeSet;
}
