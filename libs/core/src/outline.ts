import {
  classesOf,
  labelGraph,
  likelyTypos,
  parentsOf,
  summaryOfSpace,
  type HierarchySpace,
  type Space,
} from '@hedgeset/dag';
import { shortName } from './describe-set';

export interface SpaceShape {
  readonly summary: string;
  readonly classes: number;
  readonly nodes?: number;
  readonly edges?: number;
  readonly roots?: number;
  readonly depth?: number;
  readonly nodesWithSeveralParents?: number;
  readonly hasColumnOrder: boolean;
  readonly tree: string[];
  readonly warnings: string[];
}

/** A space's measurements, and its top `levels` drawn with at most `breadth` children a node. */
export function outline(space: Space, levels: number, breadth: number): SpaceShape {
  const common = { summary: summaryOfSpace(space), classes: classesOf(space).count };
  if (space.kind !== 'hierarchy')
    return { ...common, hasColumnOrder: true, tree: [], warnings: [] };
  const { children, root } = labelGraph(space);
  const parents = parentsOf(children);
  const heights: number[] = [];
  // Children are numbered before their parents.
  children.forEach((below) =>
    heights.push(below.reduce((most, child) => Math.max(most, heights[child] + 1), 0)),
  );
  return {
    ...common,
    nodes: children.length - 1,
    edges: children.flat().length - children[root].length,
    roots: children[root].length,
    depth: heights[root] - 1,
    nodesWithSeveralParents: parents.filter((above) => above.length > 1).length,
    hasColumnOrder: !space.isUnordered,
    tree: drawTree(space, levels, breadth),
    warnings: likelyTypos(space),
  };
}

function drawTree(space: HierarchySpace, levels: number, breadth: number): string[] {
  const graph = labelGraph(space);
  const sizes = new Map<number, number>();
  const sizeOf = (node: number): number => {
    if (!sizes.has(node)) {
      const reached = new Set([node]);
      for (const member of reached) for (const child of graph.children[member]) reached.add(child);
      sizes.set(node, [...reached].filter((member) => member < graph.leafCount).length);
    }
    return sizes.get(node)!;
  };
  const lines: string[] = [];
  const drawn = new Set<number>();
  const draw = (nodes: readonly number[], indent: string | undefined, level: number): void => {
    const shown = nodes.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(0, breadth);
    shown.forEach((node, i) => {
      const isLast = i === nodes.length - 1;
      const identity = graph.identify(node);
      const below = graph.children[node];
      const isRepeat = below.length > 0 && drawn.has(node);
      const detail = identity.itself
        ? ' (itself)'
        : below.length > 0
          ? ` (${sizeOf(node)}${isRepeat ? ', as above' : ''})`
          : '';
      lines.push(
        `${indent === undefined ? '' : `${indent}${isLast ? '└─ ' : '├─ '}`}${shortName(identity)}${detail}`,
      );
      if (isRepeat || level === levels) return;
      drawn.add(node);
      draw(below, indent === undefined ? '' : indent + (isLast ? '   ' : '│  '), level + 1);
    });
    if (nodes.length > shown.length)
      lines.push(
        `${indent === undefined ? '' : `${indent}└─ `}… ${nodes.length - shown.length} more`,
      );
  };
  draw(graph.children[graph.root], undefined, 0);
  return lines;
}
