import type { CompiledDag } from '@hedgeset/dag';
import type { CandidateList } from './candidate-list';
import { wordinessOf } from './wordiness';

/** How good a set is at a price. Compared in this order, with less wordiness being better. */
export interface Merit {
  readonly value: number;
  readonly size: number;
  readonly wordiness: number;
}

export function compareMerit(a: Merit, b: Merit): number {
  return a.value - b.value || a.size - b.size || b.wordiness - a.wordiness;
}

export interface Packing extends Merit {
  /** In depth-first order. */
  readonly nodes: number[];
}

/** Positive if the first is the better set. Between sets of equal merit, the earlier nodes win. */
export function compareSets(a: Packing, b: Packing): number {
  const first = a.nodes.findIndex((node, i) => node !== b.nodes[i]);
  return compareMerit(a, b) || (first < 0 ? 0 : b.nodes[first] - a.nodes[first]);
}

/**
 * Picks at most `budget` candidates, none below another in the spanning tree, with the best merit.
 * In depth-first order, picking a node just skips its subtree, so this is O(candidates * budget).
 */
export class TreeKnapsack {
  private readonly after: Int32Array;
  /** Value, size and wordiness of the best use of a budget on the candidates from one onwards. */
  private table = new Float64Array(0);
  private picked = new Uint8Array(0);

  constructor(mostCandidates: number) {
    this.after = new Int32Array(mostCandidates);
  }

  pack(
    dag: Pick<CompiledDag, 'subtreeEnd' | 'size'>,
    list: Pick<CandidateList, 'nodes' | 'count' | 'value' | 'size'>,
    budget: number,
  ): Packing {
    const { nodes: candidates, count } = list;
    const width = budget + 1;
    if (this.picked.length < (count + 1) * width) {
      this.picked = new Uint8Array(2 * (count + 1) * width);
      this.table = new Float64Array(3 * this.picked.length);
    }
    const { table, picked, after } = this;
    for (let cell = 3 * count * width; cell < 3 * (count + 1) * width; cell++) table[cell] = 0;

    for (let i = count - 1; i >= 0; i--) {
      const node = candidates[i];
      let next = i + 1;
      while (next < count && candidates[next] < dag.subtreeEnd[node]) next = after[next];
      after[i] = next;
      const nodeValue = list.value[node];
      const nodeSize = list.size[node];
      const nodeWordiness = wordinessOf(dag.size[node]);
      let cell = 3 * i * width;
      table[cell] = table[cell + 1] = table[cell + 2] = 0;
      for (let k = 1, rest = 3 * next * width; k <= budget; k++, rest += 3) {
        cell += 3;
        const skip = cell + 3 * width;
        const value = table[rest] + nodeValue;
        const size = table[rest + 1] + nodeSize;
        const wordiness = table[rest + 2] + nodeWordiness;
        const picks =
          value > table[skip] ||
          (value === table[skip] &&
            (size > table[skip + 1] || (size === table[skip + 1] && wordiness <= table[skip + 2])));
        picked[i * width + k] = picks ? 1 : 0;
        table[cell] = picks ? value : table[skip];
        table[cell + 1] = picks ? size : table[skip + 1];
        table[cell + 2] = picks ? wordiness : table[skip + 2];
      }
    }

    const nodes: number[] = [];
    for (let i = 0; i < count && nodes.length < budget;) {
      if (picked[i * width + budget - nodes.length]) {
        nodes.push(candidates[i]);
        i = after[i];
      } else i++;
    }
    const best = 3 * budget;
    return { nodes, value: table[best], size: table[best + 1], wordiness: table[best + 2] };
  }

  /** The best value that the last packing could have had with fewer nodes. */
  valueWith(budget: number): number {
    return this.table[3 * budget];
  }
}
