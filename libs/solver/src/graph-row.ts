import type { LabelGraph } from '@hedgeset/dag';
import { identityOrder, writeMasses, type RowScores } from './row-scores';
import type { ChosenNode, LoadedRow, Selection } from './row-solver';

/** Measures any set of a graph's nodes on one row, plainly and exactly. */
export class GraphRow implements LoadedRow {
  readonly masses: Float64Array;
  private readonly columns: Int32Array;
  private readonly leavesBelow = new Map<number, readonly number[]>();

  constructor(readonly graph: LabelGraph) {
    this.masses = new Float64Array(graph.leafCount);
    this.columns = identityOrder(graph.leafCount);
  }

  load(scores: RowScores): void {
    writeMasses(scores, this.columns, this.masses);
  }

  anything(): Selection {
    return this.select([this.graph.root]);
  }

  bestLeaf(): Selection {
    const { masses } = this;
    return this.select([
      this.columns.reduce((best, column) => (masses[column] > masses[best] ? column : best)),
    ]);
  }

  covers({ nodes }: Selection, column: number): boolean {
    return nodes.some((node) => this.leavesUnder(node).includes(column));
  }

  explain({ nodes }: Selection): ChosenNode[] {
    return nodes.map((node) => {
      const { size, mass } = this.select([node]);
      return { identity: this.graph.identify(node), size, mass };
    });
  }

  /** Each node gives way to a child that covers just as much. */
  select(nodes: readonly number[]): Selection {
    const leaves = nodes.length === 1 ? this.leavesUnder(nodes[0]) : this.leavesOf(nodes);
    const mass = leaves.reduce((sum, leaf) => sum + this.masses[leaf], 0);
    return { nodes: nodes.map((node) => this.mostSpecific(node)), size: leaves.length, mass };
  }

  leavesOf(nodes: readonly number[]): number[] {
    return [...new Set(nodes.flatMap((node) => this.leavesUnder(node)))];
  }

  leavesUnder(node: number): readonly number[] {
    if (node < this.graph.leafCount) return [node];
    if (!this.leavesBelow.has(node))
      this.leavesBelow.set(node, this.leavesOf(this.graph.children[node]));
    return this.leavesBelow.get(node)!;
  }

  private mostSpecific(node: number): number {
    const size = this.leavesUnder(node).length;
    const equal = this.graph.children[node].find(
      (child) => this.leavesUnder(child).length === size,
    );
    return equal === undefined ? node : this.mostSpecific(equal);
  }
}
