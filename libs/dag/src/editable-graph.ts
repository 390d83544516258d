// A hierarchy is built and changed as a graphology graph. Opening a model needs nothing in this file.
import { fieldsOf, InputError, isRecord, quote } from '@hedgeset/errors';
import type { DirectedGraph } from 'graphology';
import { hierarchy, nodeGraphOf, type HierarchyDefinition, type HierarchySpace } from './hierarchy';

/** What is read of a graphology graph. It is spelled out so that our types need no other package's. */
export interface Graph {
  readonly undirectedSize: number;
  getAttributes(): object;
  nodes(): string[];
  hasNode(id: unknown): boolean;
  getNodeAttributes(id: string): object;
  edges(): string[];
  extremities(edge: string): [source: string, target: string];
}

/**
 * Any tree or DAG over the classes, with any number of roots and parents. In a graphology graph,
 * edges run from parent to child, the graph's attribute `leaves` lists the classes in the order of
 * the score columns, and a node's `name` or `label` is shown.
 */
export function toHierarchy(source: HierarchyDefinition | Graph): HierarchySpace {
  return hierarchy(isGraph(source) ? definitionIn(source) : source);
}

/** The caller may have another copy of graphology, so `instanceof` would not do. */
function isGraph(source: unknown): source is Graph {
  return isRecord(source) && typeof source.extremities === 'function';
}

function definitionIn(graph: Graph): HierarchyDefinition {
  if (graph.undirectedSize > 0) {
    throw new InputError(
      'invalid_space',
      'The graph has undirected edges, which do not say which node is the parent. Use a DirectedGraph.',
    );
  }
  const { leaves } = graph.getAttributes() as Partial<HierarchyDefinition>;
  const lost: unknown = Array.isArray(leaves) ? leaves.find((id) => !graph.hasNode(id)) : undefined;
  if (lost !== undefined) {
    throw new InputError(
      'invalid_space',
      `The graph's "leaves" has ${quote(lost)}, which is not one of its nodes. Add the node, or take it off the list.`,
    );
  }
  const names = graph.nodes().flatMap((id): [string, string][] => {
    const { label, name = label } = fieldsOf(graph.getNodeAttributes(id));
    return typeof name === 'string' ? [[id, name]] : [];
  });
  return {
    leaves,
    nodes: graph.nodes(),
    edges: graph.edges().map((edge) => graph.extremities(edge)),
    names: names.length > 0 ? Object.fromEntries(names) : undefined,
  };
}

/**
 * A new `DirectedGraph` of a hierarchy, to query or change. `hierarchy(graph)` reads it back.
 * For graphology's full type, write `graphOf<DirectedGraph>(space)`.
 */
export function graphOf<G extends Graph = Graph>(space: { readonly kind: string }): G {
  const checked = hierarchy(space as HierarchySpace);
  const graph = editable(checked, (id) => {
    if (!(id in Object.prototype)) return id;
    throw new InputError(
      'invalid_space',
      `graphology cannot hold a node with the id ${quote(id)}. Give it another id, and keep this as its name.`,
    );
  });
  for (const [id, name] of Object.entries(checked.names ?? {})) graph.mergeNode(id, { name });
  if (!checked.isUnordered) graph.setAttribute('leaves', [...checked.leaves]);
  return graph as Graph as G;
}

function editable(space: HierarchySpace, keyOf: (id: string) => string): DirectedGraph {
  const graphology = require('graphology') as typeof import('graphology');
  const graph = new graphology.DirectedGraph();
  for (const id of nodeGraphOf(space).ids) graph.addNode(keyOf(id));
  for (const [parent, child] of hierarchy(space).edges) graph.addEdge(keyOf(parent), keyOf(child));
  return graph;
}

/** graphology keeps neighbours in plain objects, where "constructor" is taken and numbers lose their order. */
const safeKey = (id: string): string => `:${id}`;

/**
 * Removes inner nodes, making each one's parents the parents of its children (Zhang, Li and Bastani,
 * appendix A.2). Every node that stays covers the same classes as before.
 */
export function removeInnerNodes(space: HierarchySpace, ids: Iterable<string>): HierarchySpace {
  const graph = editable(space, safeKey);
  const classes = new Set(space.leaves);
  for (const id of new Set(ids)) {
    const key = safeKey(id);
    if (classes.has(id) || !graph.hasNode(key)) {
      const fault = classes.has(id) ? 'is a class' : 'is not in the hierarchy';
      throw new InputError('invalid_space', `${quote(id)} ${fault}; name inner nodes to remove.`);
    }
    for (const parent of graph.inNeighbors(key)) {
      for (const child of graph.outNeighbors(key)) graph.mergeEdge(parent, child);
    }
    graph.dropNode(key);
  }
  return hierarchy({
    leaves: space.isUnordered ? undefined : space.leaves,
    nodes: space.leaves,
    edges: graph.mapEdges((_key, _attributes, parent, child) => [parent.slice(1), child.slice(1)]),
    names: space.names,
  });
}
