import { InputError, quote } from '@hedgeset/errors';
import type { HierarchyOptions } from './hierarchy-options';

export type Edge = readonly [parent: string, child: string];

export interface Shape {
  readonly roots: number;
  readonly leaves: number;
  /** Nodes with both a parent and a child. */
  readonly inner: number;
  /** No node has two parents. */
  readonly isForest: boolean;
  /** The edges that touch no other. */
  readonly pairs: readonly Edge[];
}

export const reversed = (edges: readonly Edge[]): Edge[] => edges.map(([from, to]) => [to, from]);

export function shapeOf(edges: readonly Edge[]): Shape {
  const [below, above] = [new Map<string, Set<string>>(), new Map<string, Set<string>>()];
  for (const [parent, child] of edges) {
    below.set(parent, (below.get(parent) ?? new Set<string>()).add(child));
    above.set(child, (above.get(child) ?? new Set<string>()).add(parent));
  }
  const inner = [...below.keys()].filter((node) => above.has(node)).length;
  const degree = (node: string): number =>
    (below.get(node)?.size ?? 0) + (above.get(node)?.size ?? 0);
  return {
    roots: below.size - inner,
    leaves: above.size - inner,
    inner,
    isForest: [...above.values()].every(({ size }) => size === 1),
    pairs: edges.filter((edge) => edge.every((node) => degree(node) === 1)),
  };
}

/** Edges whose ends nothing names: parent first, unless that makes no sense or an option says otherwise. */
export function directed(
  edges: readonly Edge[],
  { edgeDirection }: HierarchyOptions,
): readonly Edge[] {
  if (edgeDirection) return edgeDirection === 'child-first' ? reversed(edges) : edges;
  const { roots, leaves } = shapeOf(edges);
  if (roots <= leaves) return edges;
  throw new InputError(
    'ambiguous_input',
    `The child seems to come first in edges such as ${quote(edges[0])}: with the parent first, ${roots} roots stand over ${leaves} ${leaves === 1 ? 'class' : 'classes'}. Give --edge-direction child-first, or parent-first if that is meant.`,
  );
}

/** Any two columns pass for edges, but codes beside their names do not join up. */
export function refuseLoosePairs(edges: readonly Edge[]): void {
  const { pairs, inner, isForest } = shapeOf(edges);
  // Names of two words, such as "red fox" and "red wolf", share words but never stack.
  const areWords = pairs.length > 0 && inner === 0 && !isForest;
  if (!areWords && (pairs.length < 2 || pairs.length <= edges.length / 2)) return;
  throw new InputError(
    'ambiguous_input',
    `Rows such as ${quote(pairs[0])} are pairs that join no others, so they do not look like edges. For a list of classes, give flat:FILE. For edges, add the header "parent" and "child".`,
  );
}
