import { frontierFor, frontierInDoubt } from './mass-frontier';
import { smallestReaching } from './mass-search';
import { bestOf, coversAny, missedSpansOn, type PathPoint } from './path';
import { pricePathFor } from './price-path';
import type { RowScores } from './row-scores';
import {
  EMPTY,
  type ChosenNode,
  type Optimiser,
  type RowSolver,
  type Selection,
  type SetOptions,
} from './row-solver';
import { firstStepSatisfiedBy, LAST_STEP, massNeededAt } from './units';

/** Both rules, and their paths, on top of a shape's exact programs. */
export class ExactSolver implements RowSolver {
  constructor(
    private readonly optimiser: Optimiser,
    private readonly options: SetOptions,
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

  massOf(column: number): number {
    return this.optimiser.massOf(column);
  }

  solve(step: number): Selection {
    if (step === 0) return this.optimiser.anything();
    if (this.options.rule === 'mass') return this.smallestReaching(this.needAt(step));
    // If no leaf pays its price, adding leaves only costs, so the best non-empty set is one leaf.
    return this.unlessEmpty(this.optimiser.bestAtPrice(step));
  }

  solveAll(steps: readonly number[]): Selection[] {
    if (this.options.rule === 'price') return steps.map((step) => this.solve(step));
    const first = steps.find((step) => step > 0) ?? LAST_STEP;
    const needs = [this.needAt(steps.at(-1) || LAST_STEP), this.needAt(first)] as const;
    const frontier = [EMPTY, ...frontierFor(this.optimiser, ...needs)];
    return steps.map((step) =>
      step === 0
        ? this.solve(0)
        : this.unlessEmpty(frontier.find(({ mass }) => mass >= this.needAt(step))!),
    );
  }

  bestWithin(mostSize: number, price: number, leastMass: number): Selection | undefined {
    if (this.optimiser.hasFrontier?.() === false) return undefined;
    return this.unlessEmpty(bestOf(this.optimiser.frontier(mostSize, leastMass), price));
  }

  missedSpans(columns: readonly number[], from = 0): number[] {
    if (columns.length === 0) return [1];
    return missedSpansOn(this.pathFor(columns, from), coversAny(this.optimiser, columns));
  }

  /** The path from a step on, less the stretches where one of the columns is sure to be covered. */
  pathFor(columns: readonly number[], from: number): PathPoint[] {
    const { optimiser } = this;
    const label = columns.reduce((a, b) => (optimiser.massOf(b) > optimiser.massOf(a) ? b : a));
    return this.options.rule === 'price'
      ? pricePathFor(label, from, optimiser, (step) => this.solve(step))
      : this.massPath(optimiser.massOf(label), from);
  }

  private get total(): number {
    return this.optimiser.anything().mass;
  }

  private needAt(step: number): number {
    return massNeededAt(step, this.total);
  }

  private unlessEmpty(selection: Selection): Selection {
    return selection.size > 0 || this.options.allowEmpty ? selection : this.optimiser.bestLeaf();
  }

  private massPath(labelMass: number, from: number): PathPoint[] {
    const { total } = this;
    const { need, frontier: inDoubt } = frontierInDoubt(
      this.optimiser,
      labelMass,
      this.needAt(from),
    );
    const start = Math.max(from, firstStepSatisfiedBy(need, total));
    const frontier = [EMPTY, ...inDoubt];
    const largest = frontier.findIndex(({ mass }) => mass >= need);
    return frontier
      .slice(0, largest + 1)
      .reverse()
      .map((set) => ({
        step: Math.max(start, firstStepSatisfiedBy(set.mass, total)),
        selection: this.unlessEmpty(set),
      }));
  }

  private smallestReaching(need: number): Selection {
    return need > 0
      ? smallestReaching(this.optimiser, need, this.options.maxNodes)
      : this.unlessEmpty(EMPTY);
  }
}
