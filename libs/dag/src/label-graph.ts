import { InputError } from '@hedgeset/errors';
import { nodeGraphOf, nameOf, type HierarchySpace } from './hierarchy';
import { ANYTHING, type NodeIdentity } from './node-ids';
import { oncePer } from './once-per';

/** A DAG with one root, above every leaf. Nodes 0 to `leafCount - 1` are its leaves. */
export interface RootedGraph {
  readonly leafCount: number;
  readonly children: readonly (readonly number[])[];
  readonly root: number;
}

/** A space spelled out node by node. Leaf i is score column i. */
export interface LabelGraph extends RootedGraph {
  identify(node: number): NodeIdentity;
}

const MOST_GENERATED_NODES = 200_000;

/** Most nodes are leaves, which all share this list. */
export const NO_NODES: readonly number[] = [];

export function flatGraph(ids: readonly string[], names = ids): LabelGraph {
  return {
    leafCount: ids.length,
    children: [...ids.map(() => NO_NODES), ids.map((_, column) => column)],
    root: ids.length,
    identify: (node) => (node < ids.length ? { id: ids[node], name: names[node] } : ANYTHING),
  };
}

/** Drops nodes with no class below, and splits a class that has classes below it in two. */
export const hierarchyGraph = oncePer(spellOut);

function spellOut(space: HierarchySpace): LabelGraph {
  const graph = nodeGraphOf(space);
  const ids = [...space.leaves];
  const children = ids.map(() => NO_NODES);
  const [unseen, dropped] = [-2, -1];
  const columns = new Int32Array(graph.ids.length).fill(dropped);
  ids.forEach((id, column) => (columns[graph.numbers.get(id)!] = column));
  const nodes = new Int32Array(graph.ids.length).fill(unseen);
  const splitClasses = new Set<number>();

  const nodeOf = (given: number): number => {
    const column = columns[given];
    if (graph.childCount(given) === 0) return column;
    if (nodes[given] !== unseen) return nodes[given];
    const below: number[] = [];
    for (let i = 0; i < graph.childCount(given); i++) {
      const child = nodeOf(graph.child(given, i));
      if (child !== dropped) below.push(child);
    }
    if (below.length === 0) return (nodes[given] = column);
    if (column !== dropped) {
      splitClasses.add(column);
      below.push(column);
    }
    ids.push(graph.ids[given]);
    // A copy has no room to grow.
    return (nodes[given] = children.push(below.slice()) - 1);
  };
  const roots = graph.nodesWhere((node) => graph.isRoot(node)).map(nodeOf);
  const root = children.push(roots.filter((node) => node !== dropped)) - 1;

  const identify = (node: number): NodeIdentity => {
    if (node === root) return ANYTHING;
    const id = ids[node];
    const name = nameOf(space, id);
    return splitClasses.has(node) ? { id, name, itself: true } : { id, name };
  };
  return { leafCount: space.leaves.length, children, root, identify };
}

export function refuseTooManyNodes(count: number, name: string): void {
  if (count <= MOST_GENERATED_NODES) return;
  throw new InputError(
    'limit_exceeded',
    `Spelled out, ${name} has ${count} nodes; the limit is ${MOST_GENERATED_NODES}. Use the solver "auto", and for digits one list of scores a position.`,
  );
}

/** The nodes with the same only parent share one list. */
export function parentsOf(children: RootedGraph['children']): (readonly number[])[] {
  const parents = children.map(() => NO_NODES);
  children.forEach((below, node) => {
    if (below.length === 0) return;
    const only = [node];
    for (const child of below) {
      const known = parents[child];
      if (known.length > 1) (known as number[]).push(node);
      else parents[child] = known.length === 0 ? only : [known[0], node];
    }
  });
  return parents;
}
