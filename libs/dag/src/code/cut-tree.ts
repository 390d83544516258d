import type { ParsedCode } from './code-parser';
import type { SyntaxNode } from './syntax-node';
import { BARE_LISTS } from './to-syntax';

/** One thing that a hole may replace, or that is only counted. */
export interface Cuttable {
  /** Nothing for the whole completion. */
  readonly syntax?: SyntaxNode;
  /** The hole takes `syntax` and everything after it in its list. */
  readonly isTail: boolean;
  readonly canBeHole: boolean;
  /** Offsets in the completion. */
  readonly start: number;
  readonly end: number;
  readonly depth: number;
}

/**
 * A completion's syntax nodes in depth-first order, below node 0 for the whole completion.
 * The rest of a list from any item on is a subtree too, so that one hole can end a block.
 */
export interface CutTree {
  readonly code: string;
  readonly nodes: readonly Cuttable[];
  readonly nodeCount: number;
  readonly parent: Int32Array;
  /** The first node after this one's subtree. */
  readonly subtreeEnd: Int32Array;
  /** How many syntax nodes a hole here removes. Node 0 counts itself, so that its hole is the largest. */
  readonly size: Float64Array;
}

export function cutTreeOf({ code, prefixLength, root, isValid }: ParsedCode): CutTree {
  const nodes: Cuttable[] = [
    { isTail: false, canBeHole: true, start: 0, end: code.length, depth: 0 },
  ];
  const parents = [-1];
  const isInCode = ({ start, isToken }: SyntaxNode): boolean =>
    !isToken && start >= prefixLength && start < prefixLength + code.length;
  const add = (
    syntax: SyntaxNode,
    last: SyntaxNode | undefined,
    parent: number,
    depth: number,
  ): number => {
    const start = (last && syntax.outerStart) ?? syntax.start;
    const end = last ? (last.outerEnd ?? last.end) : syntax.end;
    nodes.push({
      syntax,
      isTail: last !== undefined,
      canBeHole: last !== undefined || !BARE_LISTS.has(syntax.kind),
      start: start - prefixLength,
      end: Math.min(end - prefixLength, code.length),
      depth,
    });
    return parents.push(parent) - 1;
  };
  const visit = (syntax: SyntaxNode, above: number, depth: number): void => {
    if (syntax.end <= prefixLength) return;
    const isCounted = isInCode(syntax) && syntax !== root;
    let parent = isCounted ? add(syntax, undefined, above, depth) : above;
    const { children, isList } = syntax;
    const last = children.findLast(isInCode);
    for (const child of children) {
      if (isList && isInCode(child) && child !== last) parent = add(child, last, parent, depth + 1);
      visit(child, parent, isCounted || syntax === root ? depth + 1 : depth);
    }
  };
  if (isValid) visit(root, 0, 0);

  const size = Float64Array.from(nodes, ({ isTail }) => (isTail ? 0 : 1));
  const subtreeEnd = Int32Array.from(nodes, (_, node) => node + 1);
  for (let node = nodes.length - 1; node > 0; node--) {
    size[parents[node]] += size[node];
    subtreeEnd[parents[node]] = Math.max(subtreeEnd[parents[node]], subtreeEnd[node]);
  }
  return {
    code,
    nodes,
    nodeCount: nodes.length,
    parent: Int32Array.from(parents),
    subtreeEnd,
    size,
  };
}

/** The deepest node that holds a span of the completion, searching on from the node that held the last. */
export function deepestHolder(
  { nodes, parent, subtreeEnd }: CutTree,
  start: number,
  end: number,
  from: number,
): number {
  const holds = (node: number): boolean => nodes[node].start <= start && end <= nodes[node].end;
  let holder = from;
  while (holder > 0 && !holds(holder)) holder = parent[holder];
  for (let child = holder + 1; child < subtreeEnd[holder] && nodes[child].start <= start;) {
    if (holds(child)) holder = child++;
    else child = subtreeEnd[child];
  }
  return holder;
}
