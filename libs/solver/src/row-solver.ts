import type { NodeIdentity } from '@hedgeset/dag';
import type { RowScores } from './row-scores';
import type { Rule } from './units';

export interface SetOptions {
  readonly rule: Rule;
  /** `Infinity` for no cap, which only a flat space allows. */
  readonly maxNodes: number;
  readonly allowEmpty: boolean;
}

/** A set of nodes. Their numbers mean something only to the solver that chose them. */
export interface Selection {
  readonly nodes: readonly number[];
  readonly size: number;
  /** In units. */
  readonly mass: number;
}

export const EMPTY: Selection = Object.freeze({ nodes: [], size: 0, mass: 0 });

export interface ChosenNode {
  readonly identity: NodeIdentity;
  readonly size: number;
  readonly mass: number;
}

/** What every solver can say about the row it was last given. */
export interface LoadedRow {
  load(scores: RowScores): void;
  covers(selection: Selection, column: number): boolean;
  explain(selection: Selection): ChosenNode[];
}

/** Chooses sets for one row at a time, reusing its buffers. */
export interface RowSolver extends LoadedRow {
  solve(step: number): Selection;
  /** For steps in rising order, where that is quicker than one by one. */
  solveAll?(steps: readonly number[]): Selection[];
  /** Of the non-empty sets up to a size, the greatest `mass - price * size`; nothing if that would be slow. It is known to have `leastMass`. */
  bestWithin?(mostSize: number, price: number, leastMass: number): Selection | undefined;
  /**
   * The steps at which the row's set starts and stops missing every one of `columns`, in turn.
   * An odd count means that it misses them to the end of the path. Before `from`, it need not be right.
   */
  missedSpans(columns: readonly number[], from?: number): number[];
}

/** The exact programs for one shape of space. `ExactSolver` makes both rules out of them. */
export interface Optimiser extends LoadedRow {
  anything(): Selection;
  bestLeaf(): Selection;
  /** A lower bound on the column's mass. */
  massOf(column: number): number;
  /** The greatest `mass - price * size`, which may be the empty set. */
  bestAtPrice(price: number): Selection;
  /** Whether `frontier` can be asked; it can by default. */
  hasFrontier?(): boolean;
  /** By size, each set within the limits that has more mass than every smaller one. */
  frontier(mostSize: number, leastMass: number): Selection[];
}
