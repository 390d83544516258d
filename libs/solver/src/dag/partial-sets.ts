import { WORDINESS_OF_A_NODE } from './wordiness';

/** A run of entries in `PartialSets`, ordered by node count and then by size. */
export interface SetList {
  readonly from: number;
  readonly to: number;
}

/** Keeps the unions of partial sets that could still become the answer. */
export interface Merger {
  /** Offers the union of each set of one list with each set of another. */
  offerUnions(left: SetList, right: SetList): void;
  /** Stores the best of the unions offered since the last call. */
  collect(): SetList;
}

/** An arena of partial sets, each with the leaves it covers and the mass it leaves out. */
export class PartialSets {
  size = new Float64Array(0);
  lost = new Float64Array(0);
  wordiness = new Float64Array(0);
  count = new Int32Array(0);
  /** Entry e's nodes start at `e * maxNodes`, in depth-first order. */
  nodes = new Int32Array(0);
  length = 0;

  constructor(readonly maxNodes: number) {}

  /** Makes room for more entries. This replaces the arrays, so read them again afterwards. */
  reserve(more: number): void {
    if (this.length + more <= this.count.length) return;
    const capacity = 2 * (this.length + more);
    const grown = <Values extends Float64Array | Int32Array>(
      old: Values,
      fresh: Values,
    ): Values => {
      fresh.set(old);
      return fresh;
    };
    this.size = grown(this.size, new Float64Array(capacity));
    this.lost = grown(this.lost, new Float64Array(capacity));
    this.wordiness = grown(this.wordiness, new Float64Array(capacity));
    this.count = grown(this.count, new Int32Array(capacity));
    this.nodes = grown(this.nodes, new Int32Array(capacity * this.maxNodes));
  }

  /** Adds a set of sorted nodes whose sizes sum to `nodeSizes`. */
  add(nodes: readonly number[], nodeSizes: number, size: number, lost: number): number {
    this.reserve(1);
    const entry = this.length++;
    this.size[entry] = size;
    this.lost[entry] = lost;
    this.wordiness[entry] = nodes.length * WORDINESS_OF_A_NODE + nodeSizes;
    this.count[entry] = nodes.length;
    for (let i = 0; i < nodes.length; i++) this.nodes[entry * this.maxNodes + i] = nodes[i];
    return entry;
  }

  /** Adds the union of two entries over separate leaves. Room must have been reserved. */
  addUnion(a: number, b: number): void {
    const { nodes, count, maxNodes } = this;
    const entry = this.length++;
    this.size[entry] = this.size[a] + this.size[b];
    this.lost[entry] = this.lost[a] + this.lost[b];
    this.wordiness[entry] = this.wordiness[a] + this.wordiness[b];
    count[entry] = count[a] + count[b];
    let i = a * maxNodes;
    let j = b * maxNodes;
    const iEnd = i + count[a];
    const jEnd = j + count[b];
    for (let out = entry * maxNodes; i < iEnd || j < jEnd; out++) {
      nodes[out] = j >= jEnd || (i < iEnd && nodes[i] < nodes[j]) ? nodes[i++] : nodes[j++];
    }
  }

  /** Whether the union of a and b beats that of c and d, which has the same node count, size and mass. */
  unionWinsTie(a: number, b: number, c: number, d: number): boolean {
    const { nodes, count, maxNodes, wordiness } = this;
    const gap = wordiness[a] + wordiness[b] - wordiness[c] - wordiness[d];
    if (gap !== 0) return gap < 0;
    let i = a * maxNodes;
    let j = b * maxNodes;
    let k = c * maxNodes;
    let l = d * maxNodes;
    const iEnd = i + count[a];
    const jEnd = j + count[b];
    const kEnd = k + count[c];
    const lEnd = l + count[d];
    while (i < iEnd || j < jEnd) {
      const ours = j >= jEnd || (i < iEnd && nodes[i] < nodes[j]) ? nodes[i++] : nodes[j++];
      const theirs = l >= lEnd || (k < kEnd && nodes[k] < nodes[l]) ? nodes[k++] : nodes[l++];
      if (ours !== theirs) return ours < theirs;
    }
    return false;
  }

  nodesOf(entry: number): number[] {
    const from = entry * this.maxNodes;
    const nodes: number[] = [];
    for (let i = 0; i < this.count[entry]; i++) nodes.push(this.nodes[from + i]);
    return nodes;
  }
}
