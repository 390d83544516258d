import type { LabelGraph } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { measureOf, type ClassGroups, type Cut } from '../classes/groups';

/** The classes under none of the listed nodes. */
const OTHER = '(other)';

export function hierarchyGroups(graph: LabelGraph, cut: Cut): ClassGroups {
  const at = measureOf(cut);
  const nodes = at
    ? nodesAt(graph, at.measure, at.limit)
    : nodesNamed(graph, typeof cut === 'string' ? cut.split(',') : cut);
  return groupsUnder(graph, nodes);
}

export function leavesUnder(graph: LabelGraph, top: number): number[] {
  const reached = new Set([top]);
  for (const node of reached) for (const child of graph.children[node]) reached.add(child);
  return [...reached].filter((node) => node < graph.leafCount);
}

function nodesAt(graph: LabelGraph, measure: string, limit: number): number[] {
  const roots = graph.children[graph.root];
  const depths = new Map([[roots.length === 1 ? roots[0] : graph.root, 0]]);
  const nodes: number[] = [];
  for (const [node, depth] of depths) {
    const isCut = measure === 'depth' ? depth === limit : leavesUnder(graph, node).length <= limit;
    if (isCut || node < graph.leafCount) nodes.push(node);
    else
      for (const child of graph.children[node])
        if (!depths.has(child)) depths.set(child, depth + 1);
  }
  return nodes;
}

function nodesNamed(graph: LabelGraph, ids: readonly string[]): number[] {
  // Inner nodes come last, so a class that has classes below it stands for all of them.
  const nodes = new Map(graph.children.map((_, node) => [graph.identify(node).id, node]));
  return ids.map((id) => {
    if (nodes.has(id)) return nodes.get(id)!;
    throw new InputError(
      'invalid_option',
      `The cut names ${quote(id)}, which is not in the hierarchy. Give node ids, depth:N or size:N.`,
    );
  });
}

/** A class under several of the nodes goes with the first. */
function groupsUnder(graph: LabelGraph, nodes: readonly number[]): ClassGroups {
  const groups = new Int32Array(graph.leafCount).fill(-1);
  const ids: string[] = [];
  const claim = (id: string, columns: number[]): void => {
    const free = columns.filter((column) => groups[column] < 0);
    for (const column of free) groups[column] = ids.length;
    if (free.length > 0) ids.push(id);
  };
  for (const node of nodes) claim(graph.identify(node).id, leavesUnder(graph, node));
  claim(OTHER, [...groups.keys()]);
  return { ids, groupOf: (column) => groups[column] };
}
