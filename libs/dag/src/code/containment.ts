import type { CutTree } from './cut-tree';
import type { SyntaxNode } from './syntax-node';

const openBracketsOf = (node: SyntaxNode): number => node.openBrackets ?? 0;

/** Whether two nodes agree, leaving their children aside. */
export function haveSameShape(ours: SyntaxNode, theirs: SyntaxNode): boolean {
  if (ours.kind !== theirs.kind || ours.text !== theirs.text || ours.isToken !== theirs.isToken)
    return false;
  if (ours.notes !== theirs.notes || openBracketsOf(ours) !== openBracketsOf(theirs)) return false;
  if (ours.isList) return true;
  const agrees = (child: SyntaxNode, i: number): boolean =>
    child.isToken ? child.text === theirs.children[i].text : !theirs.children[i].isToken;
  return ours.children.length === theirs.children.length && ours.children.every(agrees);
}

/**
 * Whether the truth agrees with a completion everywhere outside the holes, by position. In a list of
 * statements, arguments or elements, a hole stands for any number of them, none included.
 */
export function coversProgram(
  completion: SyntaxNode,
  tree: CutTree,
  holes: readonly number[],
  truth: SyntaxNode,
): boolean {
  if (holes.includes(0)) return true;
  const cut = holes.map((node) => tree.nodes[node]);
  const isHole = new Set(cut.map(({ syntax }) => syntax));
  const startsTail = new Set(cut.filter(({ isTail }) => isTail).map(({ syntax }) => syntax));

  const covers = (ours: SyntaxNode, theirs: SyntaxNode): boolean => {
    // A bracket left open before a hole is kept text, so the truth must have it too.
    if (isHole.has(ours)) return openBracketsOf(ours) <= openBracketsOf(theirs);
    if (!haveSameShape(ours, theirs)) return false;
    if (ours.isList) return coversList(runsBetweenHoles(ours.children), theirs.children);
    return ours.children.every((child, i) => covers(child, theirs.children[i]));
  };

  const runsBetweenHoles = (items: readonly SyntaxNode[]): SyntaxNode[][] => {
    const runs: SyntaxNode[][] = [[]];
    for (const item of items) {
      if (startsTail.has(item) || (isHole.has(item) && openBracketsOf(item) === 0)) runs.push([]);
      else runs[runs.length - 1].push(item);
      if (startsTail.has(item)) break;
    }
    return runs;
  };

  // As with a glob: the first and last runs are anchored, and the others go as early as they can.
  const coversList = (runs: SyntaxNode[][], items: readonly SyntaxNode[]): boolean => {
    const fitsAt = (run: SyntaxNode[], at: number): boolean =>
      run.every((item, i) => covers(item, items[at + i]));
    const [first, last] = [runs[0], runs[runs.length - 1]];
    if (runs.length === 1) return first.length === items.length && fitsAt(first, 0);
    const limit = items.length - last.length;
    if (first.length > limit || !fitsAt(first, 0) || !fitsAt(last, limit)) return false;
    let at = first.length;
    for (const run of runs.slice(1, -1)) {
      while (at + run.length <= limit && !fitsAt(run, at)) at++;
      at += run.length;
    }
    return at <= limit;
  };
  return covers(completion, truth);
}

/** For each node that can be lined up with the truth: whether it is wrong in itself. */
export function firstDifferences(
  completion: SyntaxNode,
  truth: SyntaxNode,
): Map<SyntaxNode, boolean> {
  const isWrong = new Map<SyntaxNode, boolean>();
  const compare = (ours: SyntaxNode, theirs: SyntaxNode | undefined, isForced: boolean): void => {
    const differs = isForced || theirs === undefined || !haveSameShape(ours, theirs);
    isWrong.set(ours, differs);
    if (differs) return;
    // A list that stops short is wrong at its last item, whose hole could stand for the rest.
    const shortAt = ours.children.length < theirs.children.length ? ours.children.length - 1 : -1;
    ours.children.forEach((child, i) => compare(child, theirs.children[i], i === shortAt));
  };
  compare(completion, truth, false);
  return isWrong;
}
