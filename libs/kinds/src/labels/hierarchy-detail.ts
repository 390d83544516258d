import { boundariesUpTo, oncePer, parentsOf, type LabelGraph } from '@hedgeset/dag';
import { toUnits, type ChosenNode, type RowScores } from '@hedgeset/solver';
import { likeliestClass, massesOf, toSetNode } from '../classes/best-guess';
import type { SetNode } from '../engine';
import type { Evidence } from '../example';
import { leavesUnder } from './hierarchy-groups';

const TOP_CLASSES = 3;

/** Built when detail is first asked for. */
export const hierarchyDetail = oncePer((graph: LabelGraph) => new HierarchyDetail(graph));

/** Where a node lies in its hierarchy, and which classes weigh most below it. */
class HierarchyDetail {
  private readonly parents: readonly (readonly number[])[];
  private readonly leaves = new Map<string, number>();
  private readonly inner = new Map<string, number>();
  /** In rising order, for the inner nodes that have been asked about. */
  private readonly columns = new Map<number, Int32Array>();

  constructor(private readonly graph: LabelGraph) {
    this.parents = parentsOf(graph.children);
    for (let node = 0; node < graph.children.length; node++)
      (node < graph.leafCount ? this.leaves : this.inner).set(graph.identify(node).id, node);
  }

  /** An LLM that says "dog" has guessed no breed, so its guess is that node. */
  best(evidence: Evidence, scores: RowScores): ChosenNode {
    const named = evidence.answers?.coarse;
    const node = named && this.nodeOver(named);
    if (node === undefined)
      return likeliestClass(evidence, scores, (column) => this.graph.identify(column));
    const massOf = massesOf(scores);
    const mass = named!.reduce((sum, column) => sum + massOf(column), 0);
    return { identity: this.graph.identify(node), size: named!.length, mass };
  }

  /** Without `scores`, no class is likelier than another. */
  place({ id, size }: SetNode, scores?: RowScores): Pick<SetNode, 'path' | 'top'> {
    const node = (size === 1 ? this.leaves.get(id) : undefined) ?? this.inner.get(id)!;
    return { path: this.pathTo(node), top: scores ? this.topBelow(node, scores) : [] };
  }

  /** Of several parents, it takes the first. */
  private pathTo(node: number): string[] {
    const names: string[] = [];
    for (let at = node; at !== this.graph.root; at = this.parents[at][0]) {
      const { name, itself } = this.graph.identify(at);
      // Such a class's parent is the same node with the classes below it.
      if (!itself) names.push(name);
    }
    return names.reverse();
  }

  private topBelow(node: number, scores: RowScores): SetNode[] {
    const below = this.columnsBelow(node);
    const top: { column: number; mass: number }[] = [];
    const offer = (column: number, mass: number): void => {
      if (top.length === TOP_CLASSES && mass <= top[TOP_CLASSES - 1].mass) return;
      top.splice(top.findLastIndex((held) => held.mass >= mass) + 1, 0, { column, mass });
      if (top.length > TOP_CLASSES) top.pop();
    };
    if (scores.kind === 'sparse') {
      const { columns, values, rest } = scores;
      columns.forEach((column, i) => holds(below, column) && offer(column, toUnits(values[i])));
      // The unlisted classes tie, so the first few stand for them all.
      for (let i = 0, left = TOP_CLASSES; i < below.length && left > 0; i++) {
        if (top[TOP_CLASSES - 1]?.mass >= toUnits(rest)) break;
        if (columns.includes(below[i])) continue;
        offer(below[i], toUnits(rest));
        left--;
      }
    } else {
      const massOf = massesOf(scores);
      for (let i = 0; i < below.length; i++) offer(below[i], massOf(below[i]));
    }
    return top.map(({ column, mass }) =>
      toSetNode({ identity: this.graph.identify(column), size: 1, mass }),
    );
  }

  /** The lowest node with just these classes. A name that several classes share has none. */
  private nodeOver(columns: readonly number[]): number | undefined {
    const above = new Set(this.parents[columns[0]]);
    for (const node of above) {
      const below = this.columnsBelow(node);
      if (below.length === columns.length && columns.every((column) => holds(below, column)))
        return node;
      if (below.length < columns.length) for (const parent of this.parents[node]) above.add(parent);
    }
    return undefined;
  }

  private columnsBelow(node: number): Int32Array {
    if (node < this.graph.leafCount) return Int32Array.of(node);
    if (!this.columns.has(node))
      this.columns.set(node, Int32Array.from(leavesUnder(this.graph, node)).sort());
    return this.columns.get(node)!;
  }
}

function holds(sorted: Int32Array, column: number): boolean {
  return sorted[boundariesUpTo(sorted, column) - 1] === column;
}
