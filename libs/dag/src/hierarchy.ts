import { InputError, isRecord, quote } from '@hedgeset/errors';
import { DirectedGraph } from 'graphology';
import { toClassIds, toNodeId } from './node-ids';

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

const graphs = new WeakMap<object, HierarchyGraph>();

/**
 * graphology keeps neighbours in plain objects, where an id like "__proto__" is unsafe as a key.
 * @internal
 */
export type HierarchyGraph = DirectedGraph<{ id: string }>;
export const graphKey = (id: string): string => `:${id}`;

/** Any tree or DAG over the classes, with any number of roots and parents. */
export function hierarchy(definition: HierarchyDefinition): HierarchySpace {
  if (graphs.has(definition)) return definition as HierarchySpace;
  if (!isRecord(definition) || !Array.isArray(definition.edges)) {
    throw new InputError(
      'invalid_space',
      'A hierarchy is {"leaves": [...], "edges": [[parent, child], ...]}; this has no list of edges.',
    );
  }
  const ordered = definition.leaves === undefined ? undefined : toClassIds(definition.leaves);
  const graph: HierarchyGraph = new DirectedGraph();
  for (const node of ordered ?? (Array.isArray(definition.nodes) ? definition.nodes : [])) {
    const id = toNodeId(node, 'A node');
    graph.mergeNode(graphKey(id), { id });
  }
  const edges: (readonly [string, string])[] = [];
  definition.edges.forEach((edge: unknown, position) => {
    const pair = toEdge(edge, position);
    for (const id of pair) graph.mergeNode(graphKey(id), { id });
    const [, isNew] = graph.mergeEdge(graphKey(pair[0]), graphKey(pair[1]));
    if (isNew) edges.push(pair);
  });
  refuseCyclesAndDepth(graph);
  const leaves =
    ordered ??
    toClassIds(
      graph
        .filterNodes((key) => graph.outDegree(key) === 0)
        .map((key) => graph.getNodeAttribute(key, 'id')),
    );
  if (
    leaves.every((id) => graph.inDegree(graphKey(id)) === 0) &&
    leaves.some((id) => graph.outDegree(graphKey(id)) > 0)
  ) {
    throw new InputError(
      'invalid_space',
      `Every class is a root, so the edges, such as ${quote(edges[0])}, seem to run from child to parent. Put the parent first.`,
    );
  }
  if (edges.length > 0 && leaves.every((id) => graph.degree(graphKey(id)) === 0)) {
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
export function graphOf(space: HierarchySpace): HierarchyGraph {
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
  const role = `An end of edge ${position + 1}`;
  return Object.freeze([toNodeId(edge[0], role), toNodeId(edge[1], role)] as const);
}

function toNames(names: unknown, graph: HierarchyGraph): Readonly<Record<string, string>> {
  if (!isRecord(names)) {
    throw new InputError('invalid_space', `"names" is ${quote(names)}; map each id to its name.`);
  }
  const entries = Object.entries(names).filter(([id]) => graph.hasNode(graphKey(id)));
  for (const [id, name] of entries) {
    if (typeof name !== 'string') {
      throw new InputError(
        'invalid_space',
        `The name of ${quote(id)} is ${quote(name)}, not text.`,
      );
    }
  }
  return Object.freeze(Object.fromEntries(entries) as Record<string, string>);
}

/** Peels the graph from its roots, a level at a time. What is left lies on or below a cycle. */
function refuseCyclesAndDepth(graph: HierarchyGraph): void {
  const waitingParents = new Map(graph.mapNodes((key) => [key, graph.inDegree(key)] as const));
  let level = graph.filterNodes((key) => graph.inDegree(key) === 0);
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > DEEPEST_HIERARCHY) {
      throw new InputError(
        'limit_exceeded',
        `The hierarchy is more than ${DEEPEST_HIERARCHY} levels deep; remove some inner nodes.`,
      );
    }
    const next: string[] = [];
    for (const key of level) {
      waitingParents.delete(key);
      graph.forEachOutNeighbor(key, (child) => {
        waitingParents.set(child, waitingParents.get(child)! - 1);
        if (waitingParents.get(child) === 0) next.push(child);
      });
    }
    level = next;
  }
  if (waitingParents.size === 0) return;

  const climbed = new Set<string>();
  let [key] = waitingParents.keys();
  while (!climbed.has(key)) {
    climbed.add(key);
    key = graph.findInNeighbor(key, (parent) => waitingParents.has(parent))!;
  }
  const cycle = [...[...climbed].slice([...climbed].indexOf(key)), key].reverse();
  const shown = cycle.map((member) => quote(graph.getNodeAttribute(member, 'id'))).join(' → ');
  throw new InputError(
    'invalid_space',
    `The hierarchy has a cycle: ${shown}. Remove one of these edges.`,
  );
}
