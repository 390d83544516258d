import { ExactSolver } from './exact-solver';
import { coversAny, hasRoomBetween, missedSpansOn, type PathPoint } from './path';
import { nextPriceBetween } from './price-path';
import type { RowScores } from './row-scores';
import type { ChosenNode, Optimiser, RowSolver, Selection, SetOptions } from './row-solver';
import { firstStepSatisfiedBy, LAST_STEP, massNeededAt } from './units';

/**
 * Stands in for the mass rule where its exact sets are out of reach: the smallest of the price rule's
 * sets that reaches the mass. No set of its size has more.
 */
export class MassByPrice implements RowSolver {
  readonly isMassByPrice = true;
  private readonly byPrice: ExactSolver;

  constructor(
    private readonly optimiser: Optimiser,
    options: SetOptions,
  ) {
    this.byPrice = new ExactSolver(optimiser, { ...options, rule: 'price' });
  }

  load(scores: RowScores): void {
    this.optimiser.load(scores);
  }

  solve(step: number): Selection {
    return this.pointFor(step).selection;
  }

  missedSpans(columns: readonly number[], from = 0): number[] {
    if (columns.length === 0) return [1];
    const total = this.optimiser.anything().mass;
    const path = this.byPrice.pathFor(columns, this.pointFor(from).step).map(({ selection }) => ({
      step: firstStepSatisfiedBy(selection.mass, total),
      selection,
    }));
    const lastOfEachStep = path.filter(({ step }, i) => step !== path[i + 1]?.step);
    return missedSpansOn(lastOfEachStep, coversAny(this.optimiser, columns));
  }

  covers(selection: Selection, column: number): boolean {
    return this.optimiser.covers(selection, column);
  }

  explain(selection: Selection): ChosenNode[] {
    return this.optimiser.explain(selection);
  }

  /** The set for a step of the mass rule, with a price that gives it. */
  private pointFor(step: number): PathPoint {
    const at = (price: number): PathPoint => ({
      step: price,
      selection: this.byPrice.solve(price),
    });
    let [enough, short] = [at(0), at(LAST_STEP)];
    const need = massNeededAt(step, enough.selection.mass);
    if (step === 0 || short.selection.mass >= need) return step === 0 ? enough : short;
    while (hasRoomBetween(enough, short)) {
      const middle = at(nextPriceBetween(enough, short, short.selection.mass));
      if (middle.selection.mass >= need) enough = middle;
      else short = middle;
    }
    return enough;
  }
}
