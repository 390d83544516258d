/**
 * A hierarchy's nodes, numbered as they were first met, and its edges in typed arrays. Every thread and
 * the predictor open a model's hierarchy, and a graphology graph takes five times the time and memory.
 */
export class NodeGraph {
  /** For each edge as given, 1 unless it repeats an earlier one. */
  readonly isFirst: Uint8Array;
  readonly parentCounts: Int32Array;
  /** Node n's children are `childList` from `childStarts[n]` up to `childStarts[n + 1]`. */
  private readonly childStarts: Int32Array;
  private readonly childList: Int32Array;

  constructor(
    readonly ids: readonly string[],
    readonly numbers: ReadonlyMap<string, number>,
    parents: Int32Array,
    children: Int32Array,
  ) {
    // Each node's edges are chained, in the order given.
    const firstEdge = new Int32Array(ids.length).fill(-1);
    const nextEdge = new Int32Array(parents.length);
    for (let edge = parents.length - 1; edge >= 0; edge--) {
      nextEdge[edge] = firstEdge[parents[edge]];
      firstEdge[parents[edge]] = edge;
    }
    this.isFirst = new Uint8Array(parents.length);
    this.parentCounts = new Int32Array(ids.length);
    this.childStarts = new Int32Array(ids.length + 1);
    this.childList = new Int32Array(parents.length);
    const lastParent = new Int32Array(ids.length).fill(-1);
    for (let node = 0, kept = 0; node < ids.length; node++) {
      for (let edge = firstEdge[node]; edge >= 0; edge = nextEdge[edge]) {
        const child = children[edge];
        if (lastParent[child] === node) continue;
        lastParent[child] = node;
        this.isFirst[edge] = 1;
        this.parentCounts[child]++;
        this.childList[kept++] = child;
      }
      this.childStarts[node + 1] = kept;
    }
  }

  childCount(node: number): number {
    return this.childStarts[node + 1] - this.childStarts[node];
  }

  child(node: number, position: number): number {
    return this.childList[this.childStarts[node] + position];
  }

  isRoot(node: number): boolean {
    return this.parentCounts[node] === 0;
  }

  isAlone(node: number): boolean {
    return this.isRoot(node) && this.childCount(node) === 0;
  }

  nodesWhere(holds: (node: number) => boolean): number[] {
    const nodes: number[] = [];
    for (let node = 0; node < this.ids.length; node++) if (holds(node)) nodes.push(node);
    return nodes;
  }
}
