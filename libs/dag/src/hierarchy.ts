import { InputError, isRecord, quote } from '@hedgeset/errors';
import { NodeGraph } from './node-graph';
import { isNodeId, numberClasses, toClassIds, toNodeId } from './node-ids';

export interface HierarchyDefinition {
  /**
   * The classes, in the order of the score columns. A class may have classes below it.
   * Without them, the scores must name their classes.
   */
  readonly leaves?: readonly (string | number)[];
  /** @internal Nodes that may have no edge. */
  readonly nodes?: readonly string[];
  /** `[parent, child]` pairs. */
  readonly edges: readonly (readonly (string | number)[])[];
  readonly names?: Readonly<Record<string, string>>;
}

export interface HierarchySpace {
  readonly kind: 'hierarchy';
  /** No column order was given, and `leaves` only lists the nodes that have no children. */
  readonly isUnordered?: true;
  readonly leaves: readonly string[];
  readonly edges: readonly (readonly [parent: string, child: string])[];
  readonly names?: Readonly<Record<string, string>>;
}

/** Keeps every recursion over a hierarchy well inside the call stack. */
export const DEEPEST_HIERARCHY = 500;

const graphs = new WeakMap<object, NodeGraph>();

/** Any tree or DAG over the classes, with any number of roots and parents. */
export function hierarchy(definition: HierarchyDefinition): HierarchySpace {
  if (graphs.has(definition)) return definition as HierarchySpace;
  if (!isRecord(definition) || !Array.isArray(definition.edges)) {
    throw new InputError(
      'invalid_space',
      'A hierarchy is {"leaves": [...], "edges": [[parent, child], ...]}; this has no list of edges.',
    );
  }
  const isOrdered = definition.leaves !== undefined;
  const numbers = isOrdered ? numberClasses(definition.leaves) : new Map<string, number>();
  const ids = [...numbers.keys()];
  const ordered = isOrdered ? Object.freeze(ids.slice()) : undefined;
  const numberOf = (id: string): number => {
    const known = numbers.get(id);
    if (known !== undefined) return known;
    numbers.set(id, ids.length);
    return ids.push(id) - 1;
  };
  if (!isOrdered && Array.isArray(definition.nodes))
    for (const node of definition.nodes) numberOf(toNodeId(node, 'A node'));
  const parents = new Int32Array(definition.edges.length);
  const children = new Int32Array(definition.edges.length);
  for (let position = 0; position < parents.length; position++) {
    const edge = toEdge(definition.edges[position], position);
    parents[position] = numberOf(edge[0]);
    children[position] = numberOf(edge[1]);
  }
  const graph = new NodeGraph(ids, numbers, parents, children);
  const edges: (readonly [string, string])[] = [];
  for (let edge = 0; edge < parents.length; edge++) {
    if (graph.isFirst[edge])
      edges.push(Object.freeze([ids[parents[edge]], ids[children[edge]]] as const));
  }
  refuseCyclesAndDepth(graph, parents, children);
  const leaves =
    ordered ??
    toClassIds(graph.nodesWhere((node) => graph.childCount(node) === 0).map((node) => ids[node]));
  const areRoots = leaves.every((id) => graph.isRoot(numberOf(id)));
  if (areRoots && leaves.some((id) => graph.childCount(numberOf(id)) > 0)) {
    throw new InputError(
      'invalid_space',
      `Every class is a root, so the edges, such as ${quote(edges[0])}, seem to run from child to parent. Put the parent first.`,
    );
  }
  if (edges.length > 0 && areRoots) {
    throw new InputError(
      'invalid_space',
      `No edge touches a class: the classes are spelled like ${quote(leaves[0])} and the edges like ${quote(edges[0])}. Use the same ids in both.`,
    );
  }
  const space: HierarchySpace = Object.freeze({
    kind: 'hierarchy',
    ...((ordered === undefined || definition.isUnordered === true) && {
      isUnordered: true as const,
    }),
    leaves,
    edges: Object.freeze(edges),
    ...(definition.names === undefined ? {} : { names: toNames(definition.names, graph) }),
  });
  graphs.set(space, graph);
  return space;
}

/** @internal */
export function nodeGraphOf(space: HierarchySpace): NodeGraph {
  return graphs.get(hierarchy(space))!;
}

export function nameOf(space: HierarchySpace, id: string): string {
  return space.names !== undefined && Object.hasOwn(space.names, id) ? space.names[id] : id;
}

function toEdge(edge: unknown, position: number): readonly [string, string] {
  if (!Array.isArray(edge) || edge.length !== 2) {
    throw new InputError(
      'invalid_space',
      `Edge ${position + 1} is ${quote(edge)}; write it as [parent, child].`,
    );
  }
  if (isNodeId(edge[0]) && isNodeId(edge[1])) return edge as [string, string];
  const role = `An end of edge ${position + 1}`;
  return [toNodeId(edge[0], role), toNodeId(edge[1], role)];
}

function toNames(names: unknown, graph: NodeGraph): Readonly<Record<string, string>> {
  if (!isRecord(names)) {
    throw new InputError('invalid_space', `"names" is ${quote(names)}; map each id to its name.`);
  }
  // Without a prototype while it is filled, so that "__proto__" is an id like any other.
  const known = Object.create(null) as Record<string, string>;
  for (const id of Object.keys(names)) {
    if (!graph.numbers.has(id)) continue;
    const name = names[id];
    if (typeof name !== 'string') {
      throw new InputError(
        'invalid_space',
        `The name of ${quote(id)} is ${quote(name)}, not text.`,
      );
    }
    known[id] = name;
  }
  return Object.freeze(Object.setPrototypeOf(known, Object.prototype) as typeof known);
}

/** Peels the graph from its roots, a level at a time. What is left lies on or below a cycle. */
function refuseCyclesAndDepth(graph: NodeGraph, parents: Int32Array, children: Int32Array): void {
  const waitingParents = graph.parentCounts.slice();
  let level = graph.nodesWhere((node) => graph.isRoot(node));
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > DEEPEST_HIERARCHY) {
      throw new InputError(
        'limit_exceeded',
        `The hierarchy is more than ${DEEPEST_HIERARCHY} levels deep; remove some inner nodes.`,
      );
    }
    const next: number[] = [];
    for (const node of level) {
      for (let i = 0; i < graph.childCount(node); i++)
        if (--waitingParents[graph.child(node, i)] === 0) next.push(graph.child(node, i));
    }
    level = next;
  }
  let node = waitingParents.findIndex((count) => count > 0);
  if (node < 0) return;

  const stuckParent = new Int32Array(waitingParents.length);
  for (let edge = parents.length - 1; edge >= 0; edge--)
    if (waitingParents[parents[edge]] > 0) stuckParent[children[edge]] = parents[edge];
  const climbed = new Set<number>();
  for (; !climbed.has(node); node = stuckParent[node]) climbed.add(node);
  const cycle = [...[...climbed].slice([...climbed].indexOf(node)), node].reverse();
  const shown = cycle.map((member) => quote(graph.ids[member])).join(' → ');
  throw new InputError(
    'invalid_space',
    `The hierarchy has a cycle: ${shown}. Remove one of these edges.`,
  );
}
