import {
  bestOf,
  coversAny,
  crossingPrice,
  missedSpansOn,
  strictlyBetween,
  tracePath,
  type PathPoint,
} from './path';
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

  solve(step: number): Selection {
    if (step === 0) return this.optimiser.anything();
    if (this.options.rule === 'mass') return this.smallestReaching(this.needAt(step));
    // If no leaf pays its price, adding leaves only costs, so the best non-empty set is one leaf.
    return this.unlessEmpty(this.optimiser.bestAtPrice(step));
  }

  solveAll(steps: readonly number[]): Selection[] {
    if (this.options.rule === 'price') return steps.map((step) => this.solve(step));
    const first = steps.find((step) => step > 0) ?? LAST_STEP;
    const frontier = this.optimiser.frontier(
      this.bracket(this.needAt(first)).enough.size,
      this.needAt(steps.at(-1) || LAST_STEP),
    );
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
    const labelMass = columns.reduce((most, c) => Math.max(most, this.optimiser.massOf(c)), 0);
    const path =
      this.options.rule === 'price'
        ? this.pricePathFrom(this.firstDoubtfulPoint(labelMass, from))
        : this.massPath(labelMass, from);
    return missedSpansOn(path, coversAny(this.optimiser, columns));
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

  private pointAt(step: number): PathPoint {
    return { step, selection: this.solve(step) };
  }

  /** Every breakpoint of the price rule from a point on. */
  pricePathFrom(first: PathPoint): PathPoint[] {
    if (first.step === LAST_STEP) return [first];
    return tracePath(first, this.pointAt(LAST_STEP), (left, right) =>
      this.pointAt(strictlyBetween(crossingPrice(left.selection, right.selection), left, right)),
    );
  }

  /** Skips the low prices at which the label is sure to be covered; they are the dearest to solve. */
  private firstDoubtfulPoint(labelMass: number, from: number): PathPoint {
    const { total } = this;
    // A heavy label beats the lightest node of any full set that misses it, while it pays its price.
    if (labelMass * (this.options.maxNodes + 1) > total) {
      return this.pointAt(Math.min(Math.max(labelMass + 1, from), LAST_STEP));
    }
    // No set without the label can win while a known set is worth more than all the other mass.
    for (let point = this.pointAt(from); ;) {
      const { mass, size } = point.selection;
      const sureUntil = Math.floor((mass - (total - labelMass) - 1) / size);
      if (!(sureUntil > point.step)) return point;
      point = this.pointAt(sureUntil);
    }
  }

  private massPath(labelMass: number, from: number): PathPoint[] {
    // While the other leaves together fall short, the label cannot be left out.
    const start = Math.max(from, firstStepSatisfiedBy(this.total - labelMass, this.total));
    const { enough } = this.bracket(this.needAt(start));
    const frontier = this.optimiser.frontier(enough.size, 0);
    const largest = frontier.findIndex((set) => set.mass >= this.needAt(start));
    return frontier
      .slice(this.options.allowEmpty || largest === 0 ? 0 : 1, largest + 1)
      .reverse()
      .map((set) => ({
        step: Math.max(start, firstStepSatisfiedBy(set.mass, this.total)),
        selection: this.unlessEmpty(set),
      }));
  }

  private smallestReaching(need: number): Selection {
    const { enough, leastSize } = this.bracket(need);
    if (leastSize >= enough.size) return this.unlessEmpty(enough);
    // The cost grows with the square of the size limit, and the answer is usually near the bound.
    for (let limit = Math.ceil(leastSize * 1.25); ; limit *= 2) {
      const [smallest] = this.optimiser.frontier(Math.min(limit, enough.size), need);
      if (smallest !== undefined) return smallest;
      if (limit >= enough.size) throw new Error('The frontier lost a set known to be feasible.');
    }
  }

  /**
   * Brackets the mass rule's answer by the price rule's: each price gives a set that may be enough,
   * and a line that no set's mass can rise above. Often the two meet, and the search is over.
   */
  private bracket(need: number): { enough: Selection; leastSize: number } {
    if (need <= 0) return { enough: EMPTY, leastSize: 0 };
    let short = this.optimiser.bestLeaf();
    if (short.mass >= need) return { enough: short, leastSize: 1 };
    let enough = this.optimiser.anything();
    let leastSize = 2;
    while (leastSize < enough.size) {
      const price = crossingPrice(enough, short);
      if (price === 0) break;
      const best = this.optimiser.bestAtPrice(price);
      leastSize = Math.max(leastSize, best.size + Math.ceil((need - best.mass) / price));
      if (best.size <= short.size || best.size >= enough.size) break;
      if (best.mass >= need) enough = best;
      else short = best;
    }
    return { enough, leastSize };
  }
}
