import type { CutTree } from '@hedgeset/dag';
import type { Selection } from '../row-solver';

/** Costs, and the thresholds that go with them, are whole millionths of a nat. */
export const COST_UNIT = 1e6;

/** A tree with the cost of each subtree. A selection's `mass` is the cost that its holes remove. */
export interface HoleProblem {
  readonly tree: CutTree;
  readonly cost: Float64Array;
}

/** `own` is each node's own cost in nats. */
export function holeProblem(tree: CutTree, own: ArrayLike<number>): HoleProblem {
  const cost = Float64Array.from(own, (nats) => Math.round(nats * COST_UNIT));
  for (let node = tree.nodeCount - 1; node > 0; node--) cost[tree.parent[node]] += cost[node];
  return { tree, cost };
}

export function holesAt({ tree, cost }: HoleProblem, nodes: readonly number[]): Selection {
  let size = 0;
  let mass = 0;
  for (const node of nodes) {
    size += tree.size[node];
    mass += cost[node];
  }
  return { nodes, size, mass };
}
