import { prefixGraph } from '@hedgeset/dag';
import { DagOptimiser } from './dag/dag-optimiser';
import { DigitRankBinding } from './dag/digit-rank-binding';
import { graphBinding } from './dag/graph-binding';
import { ExactSolver } from './exact-solver';
import type { RowScores } from './row-scores';
import type { ChosenNode, RowSolver, Selection, SetOptions } from './row-solver';

/** Sends rows scored by position to the small rank tree, and rows scored by number to the full tree. */
export class DigitsSolver implements RowSolver {
  private byPosition: RowSolver | undefined;
  private byNumber: RowSolver | undefined;
  private current!: RowSolver;

  constructor(
    private readonly length: number,
    private readonly options: SetOptions,
  ) {}

  load(scores: RowScores): void {
    const { length, options } = this;
    this.current =
      scores.kind === 'positions'
        ? (this.byPosition ??= new ExactSolver(
            new DagOptimiser(new DigitRankBinding(length, options.maxNodes), options.maxNodes),
            options,
          ))
        : (this.byNumber ??= new ExactSolver(
            new DagOptimiser(graphBinding(prefixGraph(length)), options.maxNodes),
            options,
          ));
    this.current.load(scores);
  }

  solve(step: number): Selection {
    return this.current.solve(step);
  }

  bestWithin(mostSize: number, price: number, leastMass: number): Selection | undefined {
    return this.current.bestWithin?.(mostSize, price, leastMass);
  }

  missedSpans(columns: readonly number[], from?: number): number[] {
    return this.current.missedSpans(columns, from);
  }

  covers(selection: Selection, column: number): boolean {
    return this.current.covers(selection, column);
  }

  explain(selection: Selection): ChosenNode[] {
    return this.current.explain(selection);
  }
}
