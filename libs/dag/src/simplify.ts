import { InputError, quote } from '@hedgeset/errors';
import type { DirectedGraph } from 'graphology';
import { graphOf, hierarchy, type HierarchySpace } from './hierarchy';

/** graphology keeps neighbours in plain objects, where an id like "__proto__" is unsafe as a key. */
const graphKey = (id: string): string => `:${id}`;

function editableGraph(space: HierarchySpace): DirectedGraph<{ id: string }> {
  const graphology = require('graphology') as typeof import('graphology');
  const graph = new graphology.DirectedGraph<{ id: string }>();
  for (const id of graphOf(space).ids) graph.addNode(graphKey(id), { id });
  for (const [parent, child] of hierarchy(space).edges)
    graph.addEdge(graphKey(parent), graphKey(child));
  return graph;
}

/**
 * Removes inner nodes, making each one's parents the parents of its children (Zhang, Li and Bastani,
 * appendix A.2). Every node that stays covers the same classes as before.
 */
export function removeInnerNodes(space: HierarchySpace, ids: Iterable<string>): HierarchySpace {
  const graph = editableGraph(space);
  const classes = new Set(space.leaves);
  for (const id of new Set(ids)) {
    const key = graphKey(id);
    if (classes.has(id) || !graph.hasNode(key)) {
      const fault = classes.has(id) ? 'is a class' : 'is not in the hierarchy';
      throw new InputError('invalid_space', `${quote(id)} ${fault}; name inner nodes to remove.`);
    }
    for (const parent of graph.inNeighbors(key)) {
      for (const child of graph.outNeighbors(key)) graph.mergeEdge(parent, child);
    }
    graph.dropNode(key);
  }
  const edges = graph.mapEdges((_key, _edge, _from, _to, parent, child) => [parent.id, child.id]);
  return hierarchy({
    leaves: space.isUnordered ? undefined : space.leaves,
    nodes: space.leaves,
    edges,
    names: space.names,
  });
}
