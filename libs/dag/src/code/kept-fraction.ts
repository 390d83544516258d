import type { CutTree } from './cut-tree';

/**
 * Whether the holes, which are in order, leave only white space, so that any code fills them. A kept
 * fraction of 0 is not enough: an operator or a bracket may belong to a node that the prefix began.
 */
export function showsNothing({ code, nodes }: CutTree, holes: readonly number[]): boolean {
  const starts = [0, ...holes.map((hole) => nodes[hole].end)];
  const ends = [...holes.map((hole) => nodes[hole].start), code.length];
  return holes.length > 0 && starts.every((start, i) => code.slice(start, ends[i]).trim() === '');
}

/**
 * The share of a completion's syntax nodes that have some text outside the holes, which are in order.
 * So a statement whose whole text is a hole is not kept, though the hole may sit a node below it.
 */
export function keptFractionOf(tree: CutTree, holes: readonly number[]): number {
  const { nodes, parent, size } = tree;
  const total = size[0] - 1;
  if (total === 0 || holes.includes(0)) return 0;
  let cut = holes.reduce((sum, hole) => sum + size[hole], 0);
  const isHidden = (node: number): boolean => {
    const inside = holes.filter((hole) => node < hole && hole < tree.subtreeEnd[node]);
    const starts = [nodes[node].start, ...inside.map((hole) => nodes[hole].end)];
    const ends = [...inside.map((hole) => nodes[hole].start), nodes[node].end];
    return starts.every((start, i) => tree.code.slice(start, ends[i]).trim() === '');
  };
  const wrappers = new Set<number>();
  for (const hole of holes) {
    for (
      let node = parent[hole];
      node > 0 && !wrappers.has(node) && isHidden(node);
      node = parent[node]
    ) {
      wrappers.add(node);
      if (!nodes[node].isTail) cut++;
    }
  }
  return (total - cut) / total;
}
