import type { RowScores } from './row-scores';
import type { ChosenNode, RowSolver, Selection } from './row-solver';

/** Sends rows of one shape to a solver of their own. Each solver is made when it is first needed. */
export class ShapedSolver implements RowSolver {
  private special: RowSolver | undefined;
  private general: RowSolver | undefined;
  private current!: RowSolver;

  constructor(
    private readonly isSpecial: (scores: RowScores) => boolean,
    private readonly makeSpecial: () => RowSolver,
    private readonly makeGeneral: () => RowSolver,
  ) {}

  load(scores: RowScores): void {
    this.current = this.isSpecial(scores)
      ? (this.special ??= this.makeSpecial())
      : (this.general ??= this.makeGeneral());
    this.current.load(scores);
  }

  solveAll(steps: readonly number[]): Selection[] {
    return this.current.solveAll?.(steps) ?? steps.map((step) => this.current.solve(step));
  }

  massOf(column: number): number {
    return this.current.massOf?.(column) ?? 0;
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
