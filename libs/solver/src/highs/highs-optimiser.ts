import type { LabelGraph } from '@hedgeset/dag';
import { GraphRow } from '../graph-row';
import type { Selection, SetOptions } from '../row-solver';
import { Program, type Highs, type Terms } from './program';
import { SetVariables } from './set-program';

/** HiGHS's tolerances are absolute, about 1e-6, so what matters in a sum is scaled up to this. */
const SCALE = 1e4;
const TOLERANCE = 1e-4;

const negated = (terms: Terms): Terms =>
  terms.map(([variable, coefficient]) => [variable, -coefficient]);

/** Single solves on HiGHS, for any DAG. Every answer is measured again in exact units. */
export class HighsOptimiser extends GraphRow {
  constructor(
    private readonly highs: Highs,
    graph: LabelGraph,
    private readonly options: SetOptions,
  ) {
    super(graph);
  }

  /** The price rule: the paper's program with the mass row moved into the objective. */
  bestAtPrice(price: number): Selection {
    // In units of the price, down to a floor that keeps the heaviest leaf's gain within HiGHS's range.
    const gains = this.masses.map((mass) => (SCALE * (mass - price)) / Math.max(price, 1e9));
    const best = this.minimise((set) => negated(set.covered(gains)))!;
    const rival = this.minimise((set) => {
      set.requireMass(gains, this.sumOver(best, gains) - TOLERANCE);
      set.program.atLeast(set.size, best.size + 1);
      return negated(set.size);
    });
    const wins = rival !== undefined && rival.mass - best.mass >= price * (rival.size - best.size);
    return this.inFewestNodes(wins ? rival : best, gains);
  }

  /** The mass rule: the paper's program, then the most mass at the size it found. */
  smallestReaching(need: number): Selection {
    const slack = this.anything().mass - need;
    // A leaf heavier than the slack must be covered whatever its mass. Capping it changes no
    // answer, and lets HiGHS see masses on the scale of the slack.
    const weights = this.masses.map(
      (mass) => (SCALE * Math.min(mass, 2 * slack + 2)) / (slack + 1),
    );
    const tau = weights.reduce((sum, weight) => sum + weight) - (SCALE * slack) / (slack + 1);
    for (let leastSize = 0; leastSize < this.graph.leafCount;) {
      const { size } = this.minimise((set) => {
        set.requireMass(weights, tau - TOLERANCE);
        set.program.atLeast(set.size, leastSize);
        return set.size;
      })!;
      const best = this.minimise((set) => {
        set.program.atMost(set.size, size);
        return negated(set.covered(weights));
      })!;
      if (best.mass >= need) return this.inFewestNodes(best, weights);
      // That size was enough only within the tolerance.
      leastSize = size + 1;
    }
    return this.anything();
  }

  /** The fewest, most specific nodes of the same size and mass. `weights` grow with the leaves' masses. */
  private inFewestNodes(selection: Selection, weights: Float64Array): Selection {
    if (selection.nodes.length <= 1) return selection;
    const leastWordyReaching = (gains: Float64Array): Selection | undefined =>
      this.minimise((set) => {
        set.requireMass(gains, this.sumOver(selection, gains) - TOLERANCE);
        set.program.atLeast(set.size, selection.size);
        set.program.atMost(set.size, selection.size);
        return set.alpha.map((alpha, node) => [
          alpha,
          selection.nodes.length * selection.size + this.leavesUnder(node).length,
        ]);
      });
    const tied = leastWordyReaching(weights);
    if (tied?.size === selection.size && tied.mass >= selection.mass) return tied;
    // That was a tie only within the tolerance, so keep to the very same leaves.
    const same = new Set(this.leavesOf(selection.nodes));
    return leastWordyReaching(weights.map((_, leaf) => Number(same.has(leaf)))) ?? selection;
  }

  private sumOver({ nodes }: Selection, weights: Float64Array): number {
    return this.leavesOf(nodes).reduce((sum, leaf) => sum + weights[leaf], 0);
  }

  /** `state` adds its constraints to a fresh program and returns the objective. Nothing if there is no such set. */
  private minimise(state: (set: SetVariables) => Terms): Selection | undefined {
    const set = new SetVariables(new Program(), this.graph, this.options.maxNodes);
    if (!this.options.allowEmpty) set.program.atLeast(set.size, 1);
    const outcome = set.program.minimise(this.highs, state(set));
    return outcome.status === 'optimal' ? this.select(set.chosenNodes(outcome.values)) : undefined;
  }
}
