import { coversAny, missedSpansOn, type PathPoint } from '../path';
import type { RowScores } from '../row-scores';
import type { ChosenNode, LoadedRow, RowSolver, Selection } from '../row-solver';

/** A row's sets, each inside the one before. The first is "anything", at step 0. */
export type Chain = (scores: RowScores) => PathPoint[];

/** For the baselines whose sets are nested: the whole path is made at once, and a set is read off it. */
export class ChainSolver implements RowSolver {
  private path: PathPoint[] = [];

  /** `chainOf` must leave the scores loaded in `row`. */
  constructor(
    private readonly row: LoadedRow,
    private readonly chainOf: Chain,
  ) {}

  load(scores: RowScores): void {
    this.path = this.chainOf(scores).filter(({ step }, i, points) => step !== points[i + 1]?.step);
  }

  solve(step: number): Selection {
    return this.path.findLast((point) => point.step <= step)!.selection;
  }

  missedSpans(columns: readonly number[]): number[] {
    return missedSpansOn(this.path, coversAny(this.row, columns));
  }

  covers(selection: Selection, column: number): boolean {
    return this.row.covers(selection, column);
  }

  explain(selection: Selection): ChosenNode[] {
    return this.row.explain(selection);
  }
}
