import { parentsOf, type LabelGraph } from '@hedgeset/dag';
import { shortName } from '../classes/words';
import type { Outline } from '../kind';
import { leavesUnder } from './hierarchy-groups';

/** A hierarchy's measurements, and its top `levels` drawn with at most `breadth` children a node. */
export function outlineOf(graph: LabelGraph, levels: number, breadth: number): Outline {
  const { children, root } = graph;
  const parents = parentsOf(children);
  const heights: number[] = [];
  // Children are numbered before their parents.
  children.forEach((below) =>
    heights.push(below.reduce((most, child) => Math.max(most, heights[child] + 1), 0)),
  );
  return {
    nodes: children.length - 1,
    edges: children.flat().length - children[root].length,
    roots: children[root].length,
    depth: heights[root] - 1,
    nodesWithSeveralParents: parents.filter((above) => above.length > 1).length,
    tree: drawTree(graph, levels, breadth),
  };
}

function drawTree(graph: LabelGraph, levels: number, breadth: number): string[] {
  const sizes: number[] = [];
  const sizeOf = (node: number): number => (sizes[node] ??= leavesUnder(graph, node).length);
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
