import type { ParsedCode } from './code-parser';
import { haveSameShape } from './containment';
import type { CutTree } from './cut-tree';
import type { SyntaxNode } from './syntax-node';

/** Visits each node after the prefix on which two completions agree, as they do on all above it. */
export function forEachAgreed(
  ours: ParsedCode,
  theirs: ParsedCode,
  visit: (node: SyntaxNode) => void,
): void {
  const compare = (node: SyntaxNode, other: SyntaxNode): void => {
    if (node.isToken || node.end <= ours.prefixLength || !haveSameShape(node, other)) return;
    if (node.start >= ours.prefixLength && node !== ours.root) visit(node);
    const count = Math.min(node.children.length, other.children.length);
    // A list that stops short is wrong at its last item, whose hole could stand for the rest.
    const isShort = count < other.children.length;
    for (let i = 0; i < count - Number(isShort); i++) compare(node.children[i], other.children[i]);
  };
  if (ours.isValid && theirs.isValid) compare(ours.root, theirs.root);
}

/** What another completion has in the place of a hole; nothing if it differs above the hole. */
export function textInPlaceOf(
  ours: ParsedCode,
  tree: CutTree,
  hole: number,
  theirs: ParsedCode,
): string | undefined {
  if (!theirs.isValid) return undefined;
  const { syntax, isTail } = tree.nodes[hole];
  if (syntax === undefined) return theirs.code.trim();
  const items = counterparts(ours.root, theirs.root, syntax);
  if (items.length === 0) return undefined;
  const [first, last] = [items[0], isTail ? items[items.length - 1] : items[0]];
  // Their brackets may be needed, unless ours stay around the hole.
  const isBracketed = !isTail && syntax.outerStart !== undefined;
  const start = (isBracketed ? first.start : (first.outerStart ?? first.start)) - ours.prefixLength;
  const end = (isBracketed ? last.end : (last.outerEnd ?? last.end)) - ours.prefixLength;
  return start < 0 ? undefined : theirs.code.slice(start, end);
}

/** Their node in the target's place, and its later siblings. */
function counterparts(ours: SyntaxNode, theirs: SyntaxNode, target: SyntaxNode): SyntaxNode[] {
  const at = ours.children.findIndex(
    ({ start, end, isToken }) => !isToken && start <= target.start && target.end <= end,
  );
  if (at < 0 || at >= theirs.children.length || !haveSameShape(ours, theirs)) return [];
  const isInStep =
    ours.children.length === theirs.children.length ||
    ours.children.slice(0, at).every(({ kind }, i) => kind === theirs.children[i].kind);
  if (!isInStep) return [];
  return ours.children[at] === target
    ? theirs.children.slice(at).filter(({ isToken }) => !isToken)
    : counterparts(ours.children[at], theirs.children[at], target);
}
