import {
  coversAny,
  crossingPrice,
  descendPath,
  missedSpansOn,
  strictlyBetween,
  tracePath,
  type PathPoint,
  type Probe,
} from '../path';
import type { RowScores } from '../row-scores';
import {
  EMPTY,
  type ChosenNode,
  type RowSolver,
  type Selection,
  type SetOptions,
} from '../row-solver';
import { firstStepSatisfiedBy, LAST_STEP, massNeededAt } from '../units';
import type { HighsOptimiser } from './highs-optimiser';

/**
 * Both rules on HiGHS.
 *
 * HiGHS settles near-ties as it likes, so its answer at a new threshold could differ from the path
 * that calibration saw. With `followsPath`, a set is instead read off that very path, by repeating
 * the few solves that lead to it. The guarantee then holds whatever HiGHS does.
 */
export class HighsSolver implements RowSolver {
  constructor(
    private readonly optimiser: HighsOptimiser,
    private readonly options: SetOptions,
    private readonly followsPath: boolean,
  ) {}

  load(scores: RowScores): void {
    this.optimiser.load(scores);
  }

  covers(selection: Selection, column: number): boolean {
    return this.optimiser.covers(selection, column);
  }

  explain(selection: Selection): ChosenNode[] {
    return this.optimiser.explain(selection);
  }

  solve(step: number): Selection {
    if (step === 0) return this.optimiser.anything();
    return this.followsPath ? descendPath(...this.ends(), this.probe, step) : this.solveAt(step);
  }

  missedSpans(columns: readonly number[]): number[] {
    return missedSpansOn(tracePath(...this.ends(), this.probe), coversAny(this.optimiser, columns));
  }

  private get total(): number {
    return this.optimiser.anything().mass;
  }

  private solveAt(step: number): Selection {
    return this.options.rule === 'price'
      ? this.optimiser.bestAtPrice(step)
      : this.optimiser.smallestReaching(massNeededAt(step, this.total));
  }

  private ends(): [PathPoint, PathPoint] {
    return [
      { step: 0, selection: this.optimiser.anything() },
      { step: LAST_STEP, selection: this.options.allowEmpty ? EMPTY : this.optimiser.bestLeaf() },
    ];
  }

  /** A new set must lie between its neighbours in size, which bounds the number of probes. */
  private readonly probe: Probe = (left, right) => {
    const [larger, smaller] = [left.selection, right.selection];
    const handover =
      this.options.rule === 'price'
        ? crossingPrice(larger, smaller) + 1
        : firstStepSatisfiedBy(smaller.mass, this.total);
    const step = strictlyBetween(this.stepToTry(left, handover), left, right);
    if (step >= handover) return { step, selection: smaller };
    const found = larger.size > smaller.size + 1 ? this.solveAt(step) : larger;
    const isNew = found.size < larger.size && found.size > smaller.size;
    return { step, selection: isNew ? found : larger };
  };

  /** Just before the handover settles the gap; under the mass rule, halving it first is quicker. */
  private stepToTry(left: PathPoint, handover: number): number {
    if (this.options.rule === 'price') return handover - 1;
    const start = firstStepSatisfiedBy(left.selection.mass, this.total);
    const middle = Math.floor((start + handover) / 2);
    return left.step < middle ? middle : handover - 1;
  }
}
