import { InputError, quote } from '@hedgeset/errors';
import { classesOf } from './classes';
import { digitsNode } from './digits';
import { labelGraph, type LabelGraph } from './label-graph';
import type { Space } from './space';
import { yearsNode } from './years';

/**
 * A cut through a space: "depth:1" for the nodes one level below the top, "size:50" for the largest
 * nodes of at most 50 classes (for years, blocks of 50), or a list of node ids.
 */
export type Cut = string | readonly string[];

/** A partition of the classes. */
export interface ClassGroups {
  readonly ids: readonly string[];
  groupOf(column: number): number;
}

/** The classes under none of the listed nodes. */
const OTHER = '(other)';
const MOST_GROUPS = 100_000;

/** Without a cut, each class is its own group. */
export function classGroups(space: Space, cut?: Cut): ClassGroups {
  if (space.kind === 'code')
    throw new InputError(
      'invalid_option',
      'Code has no classes, so it has no class mix to shift or group.',
    );
  const classes = classesOf(space);
  if (cut === undefined) return blocks(classes.count, 1, 0, (first) => classes.idOf(first));
  const [, measure, digits] =
    (typeof cut === 'string' && /^(depth|size):([1-9]\d*)$/.exec(cut)) || [];
  const limit = Number(digits);
  if (space.kind === 'hierarchy') {
    const graph = labelGraph(space);
    const nodes = measure
      ? nodesAt(graph, measure, limit)
      : nodesNamed(graph, typeof cut === 'string' ? cut.split(',') : cut);
    return groupsUnder(graph, nodes);
  }
  if (space.kind === 'digits' && measure) {
    const known = Math.max(
      0,
      Math.min(space.length, measure === 'depth' ? limit : space.length - digits.length + 1),
    );
    const width = 10 ** (space.length - known);
    return blocks(classes.count, width, 0, (first) => digitsNode(space, first / width, known).id);
  }
  if (space.kind === 'years' && measure === 'size') {
    const offset = ((space.from % limit) + limit) % limit;
    return blocks(classes.count, limit, offset, (first, last) => yearsNode(space, first, last).id);
  }
  const fix =
    { digits: 'depth:1 for the first digit', years: 'size:10 for decades' }[space.kind as string] ??
    'a hierarchy as --space';
  throw new InputError(
    'invalid_option',
    `The cut ${quote(cut)} does not fit a ${space.kind} space. Give ${fix}.`,
  );
}

function blocks(
  count: number,
  width: number,
  offset: number,
  idOf: (first: number, last: number) => string,
): ClassGroups {
  const length = Math.ceil((count + offset) / width);
  if (length > MOST_GROUPS) {
    throw new InputError(
      'limit_exceeded',
      `${length} classes are too many to weigh one by one. Group them with --shift-groups.`,
    );
  }
  const ids = Array.from({ length }, (_, block) =>
    idOf(Math.max(0, block * width - offset), Math.min(count, (block + 1) * width - offset) - 1),
  );
  return { ids, groupOf: (column) => Math.floor((column + offset) / width) };
}

function leavesUnder(graph: LabelGraph, top: number): number[] {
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
