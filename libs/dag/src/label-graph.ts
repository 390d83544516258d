import { InputError } from '@hedgeset/errors';
import { graphKey, graphOf, nameOf, type HierarchySpace } from './hierarchy';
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

export function flatGraph(ids: readonly string[], names = ids): LabelGraph {
  return {
    leafCount: ids.length,
    children: [...ids.map(() => []), ids.map((_, column) => column)],
    root: ids.length,
    identify: (node) => (node < ids.length ? { id: ids[node], name: names[node] } : ANYTHING),
  };
}

/** Drops nodes with no class below, and splits a class that has classes below it in two. */
export const hierarchyGraph = oncePer(spellOut);

function spellOut(space: HierarchySpace): LabelGraph {
  const graph = graphOf(space);
  const ids = [...space.leaves];
  const children: number[][] = ids.map(() => []);
  const columns = new Map(ids.map((id, column) => [graphKey(id), column]));
  const nodes = new Map<string, number | undefined>();
  const splitClasses = new Set<number>();

  const nodesOf = (keys: string[]): number[] => keys.flatMap((key) => nodeOf(key) ?? []);
  const nodeOf = (key: string): number | undefined => {
    if (nodes.has(key)) return nodes.get(key);
    const below = nodesOf(graph.outNeighbors(key));
    let node = columns.get(key);
    if (below.length > 0) {
      if (node !== undefined) {
        splitClasses.add(node);
        below.push(node);
      }
      node = children.push(below) - 1;
      ids.push(graph.getNodeAttribute(key, 'id'));
    }
    nodes.set(key, node);
    return node;
  };
  const roots = nodesOf(graph.filterNodes((key) => graph.inDegree(key) === 0));
  const root = children.push(roots) - 1;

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

export function parentsOf(children: RootedGraph['children']): number[][] {
  const parents: number[][] = children.map(() => []);
  children.forEach((below, node) => below.forEach((child) => parents[child].push(node)));
  return parents;
}
