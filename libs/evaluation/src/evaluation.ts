import type { Interval } from '@hedgeset/stats';
import type { Moved } from './moved';

export interface Coverage {
  readonly rows: number;
  /**
   * The share of rows whose set holds the true label. For a model that abstains, this and `meanSize`
   * are over the answered rows, and null if there are none.
   */
  readonly coverage: number;
  /** An exact 95% interval for the coverage on new rows like these. */
  readonly coverageInterval: Interval;
  readonly meanSize: number;
}

/** Coverage among some of the rows. */
export interface Slice extends Coverage {
  readonly id: string;
  readonly name: string;
}

export interface LabelFigures {
  readonly id: string;
  readonly name: string;
  /** The rows in which it is true, and the sets that hold it. */
  readonly rows: number;
  readonly sets: number;
  /** Null where those are none. */
  readonly recall: number | null;
  readonly precision: number | null;
}

export interface RecallFigures {
  /**
   * With several true labels: the mean share of a row's labels that its set holds, and the share of
   * all the sets' classes that are true. `coverage` is then the promised quantity.
   */
  readonly recall?: number;
  readonly precision?: number | null;
  readonly byLabel?: readonly LabelFigures[];
}

/** Of the answered rows. */
export interface Readability {
  /** The least size that half of the sets are within. This and `meanNodes` are null if there are none. */
  readonly medianSize?: number | null;
  /** The share of sets that hold one class. */
  readonly singletonShare?: number;
  /** Labels, intervals or holes in a set. */
  readonly meanNodes?: number | null;
}

export interface DifficultySlice extends Slice {
  readonly answeredShare: number;
}

/** What `evaluate` gives. */
export type FullEvaluation = Evaluation &
  Required<Pick<Evaluation, 'answeredShare' | 'byDifficulty'>>;

export interface Evaluation extends Coverage, RecallFigures, Readability {
  /** Below 1 only for a model that abstains. Other shares, and the lists by class, group and size, are of the answered rows. */
  readonly answeredShare?: number;
  /** Fifths of these rows by the model's sureness, after any fitting, least sure first. Ties can make fewer. */
  readonly byDifficulty?: readonly DifficultySlice[];
  /** For code: the mean share of syntax nodes outside the holes. */
  readonly meanKeptFraction?: number;
  /** For an LLM's choice of class: the share of all answers that named none. */
  readonly unmatchedShare?: number;
  /** Present where that share is large. */
  readonly warnings?: readonly string[];
  readonly singletonShare: number;
  readonly anythingShare: number;
  /** Whether a shortfall from the promised coverage is more than chance. Where nothing was promised, `pValue` is 1. */
  readonly verdict: {
    readonly isShort: boolean;
    readonly pValue: number;
    readonly statement: string;
  };
  readonly sizeDistribution: readonly { readonly size: number; readonly rows: number }[];
  /**
   * Only classes, subtrees and groups that have rows are listed. A row with several labels counts
   * under each, and as covered only under those that its set holds.
   */
  readonly byClass: readonly Slice[];
  readonly bySubtree: readonly Slice[];
  readonly byGroup: readonly Slice[];
  readonly bySize: readonly Slice[];
  /** For a model calibrated for a target: how that differed from its source, by the model's estimate. */
  readonly moved?: Moved;
}
