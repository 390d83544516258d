/** Keeps the unions of partial sets that could still become the answer, one node count at a time. */
export interface Merger {
  /**
   * Offers the union of each set in one run of entries with each set in another. The unions lose
   * `extraLost` more than their parts say, and are of no use above `mostCost`.
   */
  offer(
    aFrom: number,
    aTo: number,
    bFrom: number,
    bTo: number,
    extraLost: number,
    mostCost: number,
  ): void;
  /** Stores by size the best of the unions just offered, unless one with fewer nodes is as good. */
  collect(): void;
  /** Forgets the sets with fewer nodes, before the next gate. */
  reset(): void;
}

/** The entry that picks nothing, covers nothing and loses nothing. */
export const NOTHING = 0;
const NO_NODE = 2 ** 31 - 1;
const NO_PART = -1;

/** An arena of partial sets, each with the leaves it covers and the mass it leaves out. */
export class PartialSets {
  size = new Float64Array(1);
  lost = new Float64Array(1);
  length = 1;
  /** So many entries outlast a search. */
  keptLength = 1;
  private nodeSizes = new Float64Array(1);
  /** In depth-first order. */
  private firstNode = Int32Array.of(NO_NODE);
  /** A set of several nodes is the union of two earlier entries. */
  private partA = Int32Array.of(NO_PART);
  private partB = new Int32Array(1);
  private readonly compared: Int32Array;

  constructor(maxNodes: number) {
    this.compared = new Int32Array(2 * maxNodes);
  }

  /** Adds one node, to be a part of unions. */
  addNode(node: number, nodeSize: number): number {
    const entry = this.newEntry();
    this.nodeSizes[entry] = nodeSize;
    this.firstNode[entry] = node;
    this.partA[entry] = NO_PART;
    return entry;
  }

  addUnion(a: number, b: number, size: number, lost: number): number {
    const entry = this.newEntry();
    const { firstNode, partA, partB } = this;
    this.size[entry] = size;
    this.lost[entry] = lost;
    this.nodeSizes[entry] = this.nodeSizes[a] + this.nodeSizes[b];
    const firstOfA = firstNode[a];
    const firstOfB = firstNode[b];
    firstNode[entry] = firstOfA < firstOfB ? firstOfA : firstOfB;
    const alone = firstOfA === NO_NODE ? b : firstOfB === NO_NODE ? a : NO_PART;
    partA[entry] = alone === NO_PART ? a : partA[alone];
    partB[entry] = alone === NO_PART ? b : partB[alone];
    return entry;
  }

  /** Whether the union of a and b beats that of c and d, which has the same node count, size and mass. */
  unionWinsTie(a: number, b: number, c: number, d: number): boolean {
    const { nodeSizes, firstNode, compared } = this;
    const lead =
      nodeSizes[c] + nodeSizes[d] - nodeSizes[a] - nodeSizes[b] ||
      Math.min(firstNode[c], firstNode[d]) - Math.min(firstNode[a], firstNode[b]);
    if (lead !== 0) return lead > 0;
    const count = this.sortInto(b, 0, this.sortInto(a, 0, 0));
    this.sortInto(d, count, this.sortInto(c, count, count));
    for (let i = 0; i < count; i++)
      if (compared[i] !== compared[count + i]) return compared[i] < compared[count + i];
    return false;
  }

  nodesOf(entry: number): number[] {
    const nodes: number[] = [];
    for (let i = 0, end = this.sortInto(entry, 0, 0); i < end; i++) nodes.push(this.compared[i]);
    return nodes;
  }

  private newEntry(): number {
    if (this.length === this.size.length) this.grow();
    return this.length++;
  }

  /** Arrays that were read before this still hold the earlier entries. */
  private grow(): void {
    const capacity = Math.max(256, 2 * this.length);
    const grown = <Values extends Float64Array | Int32Array>(
      old: Values,
      fresh: Values,
    ): Values => {
      fresh.set(old);
      return fresh;
    };
    this.size = grown(this.size, new Float64Array(capacity));
    this.lost = grown(this.lost, new Float64Array(capacity));
    this.nodeSizes = grown(this.nodeSizes, new Float64Array(capacity));
    this.firstNode = grown(this.firstNode, new Int32Array(capacity));
    this.partA = grown(this.partA, new Int32Array(capacity));
    this.partB = grown(this.partB, new Int32Array(capacity));
  }

  /** Inserts the entry's nodes into a sorted run of `compared`, and returns its new end. */
  private sortInto(entry: number, from: number, end: number): number {
    const { compared, partA } = this;
    for (; partA[entry] !== NO_PART; entry = this.partB[entry])
      end = this.sortInto(partA[entry], from, end);
    const node = this.firstNode[entry];
    if (node === NO_NODE) return end;
    let place = end;
    for (; place > from && compared[place - 1] > node; place--)
      compared[place] = compared[place - 1];
    compared[place] = node;
    return end + 1;
  }
}
