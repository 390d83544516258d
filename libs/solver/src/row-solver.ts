import type { NodeIdentity } from '@hedgeset/dag';
import type { RowScores } from './row-scores';
import type { Rule } from './units';

export interface SetOptions {
  readonly rule: Rule;
  /** `Infinity` for no cap, which only a flat space allows. */
  readonly maxNodes: number;
  readonly allowEmpty: boolean;
  /** The mass rule chooses among the price rule's sets, even if all could be searched. */
  readonly massByPrice?: boolean;
}

/** A set of nodes. Their numbers mean something only to the solver that chose them. */
export interface Selection {
  readonly nodes: readonly number[];
  readonly size: number;
  /** In units. */
  readonly mass: number;
}

export type Extent = Pick<Selection, 'size' | 'mass'>;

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
  readonly isMassByPrice?: true;
  solve(step: number): Selection;
  /** A lower bound on the column's mass. */
  massOf?(column: number): number;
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

/**
 * The exact programs for one shape of space. `ExactSolver` makes both rules out of them.
 * Those of its optional members that search change only the time taken, never a set.
 */
export interface Optimiser extends LoadedRow {
  anything(): Selection;
  bestLeaf(): Selection;
  /** A lower bound on the column's mass. */
  massOf(column: number): number;
  /** The greatest `mass - price * size`, which may be the empty set. */
  bestAtPrice(price: number): Selection;
  /** One of the best sets at a price, where that is quicker than choosing between them. */
  extentAt?(price: number): Extent | Selection;
  /** The greatest `mass - price * size` with no limit on the nodes. */
  worthOfPayingLeaves?(price: number): number;
  /** Nothing where the plain `frontier` is as good. */
  prunedSearch?(): PrunedSearch | undefined;
  /** The same, but only if `bestAtPrice` would use it too. */
  searchUsedAt?(price: number): PrunedSearch | undefined;
  /** Whether `frontier` can be asked; it can by default. */
  hasFrontier?(): boolean;
  /** By size, each set within the limits that has more mass than every smaller one. */
  frontier(mostSize: number, leastMass: number): Selection[];
}

/** Sets have at most `mostSize` and `mostNodes`, and at least `leastMass` and, at `price`, `leastWorth`. */
export interface Limits {
  readonly mostSize: number;
  readonly leastMass: number;
  readonly price: number;
  readonly leastWorth: number;
  readonly mostNodes?: number;
  /** Above 1, about one set is kept for so many sizes. They are real sets, but maybe not the best. */
  readonly grain?: number;
}

/** A search that is the quicker, the nearer its sets must be to the best at a price. */
export interface PrunedSearch {
  /** The greatest `mass - price * size`. */
  bestWorth(price: number, mostNodes?: number): number;
  /** Whether several leaves have exactly this mass, so that many sets tie at it as a price. */
  isPlateau(price: number): boolean;
  /** By size, each set within the limits that has more mass than every smaller one within them. */
  frontier(limits: Limits): Selection[];
}
