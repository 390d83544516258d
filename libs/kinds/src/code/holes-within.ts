import { keptFractionOf } from '@hedgeset/dag';
import { holeFrontier, holesAt, type HoleProblem, type Selection } from '@hedgeset/solver';

/** The choices of holes that remove the most cost for their size, of those that show enough of the code. */
export function holesWithin(
  problem: HoleProblem,
  maxNodes: number,
  maxSize: number,
  minKept: number,
): Selection[] {
  const { tree } = problem;
  const nodeCount = tree.size[0] - 1;
  const mostHidden = Math.floor((1 - minKept) * nodeCount + 1e-9);
  const frontier = (size: Float64Array, mostSize: number): Selection[] =>
    holeFrontier({ ...problem, tree: { ...tree, size } }, maxNodes, {
      mostSize,
      leastMass: 0,
      price: 0,
    }).map(({ nodes }) => holesAt(problem, nodes));
  const isAllowed = ({ nodes, size }: Selection): boolean => {
    const kept = keptFractionOf(tree, nodes);
    return size <= maxSize && kept > 0 && kept >= minKept;
  };
  const bySize = frontier(tree.size, Math.min(maxSize, mostHidden));
  const allowed = bySize.filter(isAllowed);
  if (allowed.length === bySize.length) return allowed;
  // A hole also hides the nodes that only wrap it, so a choice that hides too much may have displaced one that does not.
  const hidden = tree.size.map((_, node) =>
    Math.round((1 - keptFractionOf(tree, [node])) * nodeCount),
  );
  return [...frontier(hidden, mostHidden).filter(isAllowed), ...allowed];
}
