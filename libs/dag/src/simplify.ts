import { InputError, quote } from '@hedgeset/errors';
import { graphKey, graphOf, hierarchy, type HierarchySpace } from './hierarchy';

/**
 * Removes inner nodes, making each one's parents the parents of its children (Zhang, Li and Bastani,
 * appendix A.2). Every node that stays covers the same classes as before.
 */
export function removeInnerNodes(space: HierarchySpace, ids: Iterable<string>): HierarchySpace {
  const graph = graphOf(space).copy();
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
