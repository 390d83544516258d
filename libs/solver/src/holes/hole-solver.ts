import { TreeKnapsack } from '../dag/tree-knapsack';
import { crossingPrice, strictlyBetween, tracePath, type PathPoint } from '../path';
import { EMPTY, type Selection, type SetOptions } from '../row-solver';
import { LAST_STEP } from '../units';
import { holeFrontier } from './hole-frontier';
import { holesAt, type HoleProblem } from './hole-problem';

function scratchFor(nodeCount: number): {
  knapsack: TreeKnapsack;
  nodes: Int32Array;
  value: Float64Array;
} {
  return {
    knapsack: new TreeKnapsack(nodeCount),
    nodes: new Int32Array(nodeCount),
    value: new Float64Array(nodeCount),
  };
}

// Shared by every solver on the thread: allocating typed arrays would cost more than a small solve.
let capacity = 0;
let scratch = scratchFor(capacity);

/**
 * Chooses at most `maxNodes` holes in one completion. Step 0 cuts everything.
 * Price: the most `kept nodes - kept cost / step`. Mass: the most nodes with a kept cost up to `step`.
 * With cost as mass, these are the rules for labels, applied to what is cut.
 */
export class HoleSolver {
  constructor(
    private readonly problem: HoleProblem,
    private readonly options: Pick<SetOptions, 'rule' | 'maxNodes'>,
  ) {
    const { tree } = problem;
    if (tree.nodeCount > capacity) scratch = scratchFor((capacity = 2 * tree.nodeCount));
  }

  solve(step: number): Selection {
    // Code that does not parse has no part that could be kept.
    if (step === 0 || this.problem.tree.nodeCount === 1) return holesAt(this.problem, [0]);
    return this.options.rule === 'price'
      ? this.bestAtPrice(step)
      : this.smallestRemoving(this.problem.cost[0] - step);
  }

  /** Every breakpoint, from "everything is a hole" on. */
  path(): PathPoint[] {
    const pointAt = (step: number): PathPoint => ({ step, selection: this.solve(step) });
    const { tree, cost } = this.problem;
    if (this.options.rule === 'price' || tree.nodeCount === 1) {
      return tracePath(pointAt(0), pointAt(LAST_STEP), (left, right) =>
        pointAt(strictlyBetween(crossingPrice(left.selection, right.selection), left, right)),
      );
    }
    const points = holeFrontier(this.problem, this.options.maxNodes)
      .reverse()
      .map((selection) => ({ step: Math.max(1, cost[0] - selection.mass), selection }));
    return [pointAt(0), ...points.filter(({ step }, i) => step !== points[i + 1]?.step)];
  }

  private bestAtPrice(price: number): Selection {
    const { tree, cost } = this.problem;
    const { knapsack, nodes, value } = scratch;
    let count = 0;
    for (let node = 0; node < tree.nodeCount; node++) {
      value[node] = cost[node] - price * tree.size[node];
      if (value[node] >= 0 && tree.nodes[node].canBeHole) nodes[count++] = node;
    }
    const packing = knapsack.pack(
      tree,
      { nodes, count, value, size: tree.size },
      this.options.maxNodes,
    );
    return holesAt(this.problem, packing.nodes);
  }

  /** Prices bound the answer's size, and with it the length of the Pareto lists. */
  private smallestRemoving(need: number): Selection {
    if (need <= 0) return EMPTY;
    let [short, enough] = [EMPTY, this.solve(0)];
    for (;;) {
      const price = crossingPrice(enough, short);
      const best = this.bestAtPrice(price);
      if (best.size <= short.size || best.size >= enough.size) {
        const leastSize =
          price === 0 ? enough.size : best.size + Math.ceil((need - best.mass) / price);
        return this.smallestBetween(leastSize, enough.size, need, price);
      }
      if (best.mass >= need) enough = best;
      else short = best;
    }
  }

  /** The nearer the size limit is to the answer, the more the price prunes. */
  private smallestBetween(
    leastSize: number,
    enoughSize: number,
    leastMass: number,
    price: number,
  ): Selection {
    for (let slack = 2; ; slack *= 3) {
      const mostSize = Math.min(leastSize + slack, enoughSize);
      const [smallest] = holeFrontier(this.problem, this.options.maxNodes, {
        mostSize,
        leastMass,
        price,
      });
      if (smallest !== undefined) return smallest;
      if (mostSize === enoughSize) throw new Error('The frontier lost holes known to be enough.');
    }
  }
}
