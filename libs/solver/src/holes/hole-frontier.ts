import type { Selection } from '../row-solver';
import { holesAt, type HoleProblem } from './hole-problem';

/** Holes from some node on, as a list that later entries share. */
interface Entry {
  readonly size: number;
  readonly mass: number;
  readonly count: number;
  readonly node: number;
  readonly rest: Entry | undefined;
}

const NO_HOLES: Entry = { size: 0, mass: 0, count: 0, node: -1, rest: undefined };

/** Only holes within these limits are wanted. Any price turns them into a bound on partial choices. */
export interface Wanted {
  readonly mostSize: number;
  readonly leastMass: number;
  readonly price: number;
}

const EVERYTHING: Wanted = { mostSize: Number.MAX_SAFE_INTEGER, leastMass: 0, price: 0 };

/**
 * By size, each wanted choice of holes that removes more cost than every smaller one.
 * A backward scan in depth-first order, merging Pareto lists. Ties go to fewer, then earlier holes.
 */
export function holeFrontier(
  problem: HoleProblem,
  maxNodes: number,
  wanted = EVERYTHING,
): Selection[] {
  const { tree, cost } = problem;
  const { mostSize, leastMass, price } = wanted;
  const leastValue = leastMass - price * mostSize;
  const width = maxNodes + 1;
  const valueBefore = bestValuesBefore(problem, width, price);
  const massBefore = bestValuesBefore(problem, width, 0);

  /** The best of `skipping` and of the node joined to each of `rests`; nothing if the node adds nothing. */
  const merged = (skipping: Entry[], rests: Entry[], node: number): Entry[] | undefined => {
    let list: Entry[] | undefined;
    let i = 0;
    let toBeat = -1;
    for (let r = 0; r < rests.length; r++) {
      const rest = rests[r];
      const size = rest.size + tree.size[node];
      const mass = rest.mass + cost[node];
      const count = rest.count + 1;
      if (size > mostSize) break;
      const others = node * width + maxNodes - count;
      if (
        mass + massBefore[others] < leastMass ||
        mass - price * size + valueBefore[others] < leastValue
      )
        continue;
      for (; i < skipping.length && skipping[i].size < size; i++) {
        if (skipping[i].mass <= toBeat) continue;
        toBeat = skipping[i].mass;
        list?.push(skipping[i]);
      }
      const loses =
        i < skipping.length &&
        skipping[i].size === size &&
        (skipping[i].mass - mass || count - skipping[i].count) > 0;
      if (loses || mass <= toBeat) continue;
      list ??= skipping.slice(0, i);
      list.push({ size, mass, count, node, rest });
      toBeat = mass;
    }
    for (; list && i < skipping.length; i++) if (skipping[i].mass > toBeat) list.push(skipping[i]);
    return list;
  };

  // By node and then budget.
  const lists = new Array<Entry[][]>(tree.nodeCount + 1);
  lists[tree.nodeCount] = new Array<Entry[]>(width).fill([NO_HOLES]);
  const mostFromOthers = valueBefore[tree.nodeCount * width + maxNodes - 1];
  for (let node = tree.nodeCount - 1; node >= 0; node--) {
    const skipping = (lists[node] = lists[node + 1]);
    if (!tree.nodes[node].canBeHole || tree.size[node] > mostSize || cost[node] === 0) continue;
    if (cost[node] - price * tree.size[node] + mostFromOthers < leastValue) continue;
    const after = lists[tree.subtreeEnd[node]];
    for (let budget = 1; budget <= maxNodes; budget++) {
      const list = merged(skipping[budget], after[budget - 1], node);
      if (list === undefined) continue;
      if (lists[node] === skipping) lists[node] = skipping.slice();
      lists[node][budget] = list;
    }
  }
  return lists[0][maxNodes]
    .filter(({ mass }) => mass >= leastMass)
    .map((entry) => {
      const nodes: number[] = [];
      for (let link = entry; link.rest; link = link.rest) nodes.push(link.node);
      return holesAt(problem, nodes);
    });
}

/** By node and budget: the most `cost - price * size` from holes that end before the node. */
function bestValuesBefore({ tree, cost }: HoleProblem, width: number, price: number): number[] {
  const best = new Array<number>((tree.nodeCount + 1) * width).fill(0);
  for (let node = 0; node < tree.nodeCount; node++) {
    const value = tree.nodes[node].canBeHole ? cost[node] - price * tree.size[node] : 0;
    const here = node * width;
    const past = tree.subtreeEnd[node] * width;
    for (let k = 1; k < width; k++) {
      if (best[here + k] > best[here + width + k]) best[here + width + k] = best[here + k];
      if (value > 0 && best[here + k - 1] + value > best[past + k])
        best[past + k] = best[here + k - 1] + value;
    }
  }
  return best;
}
