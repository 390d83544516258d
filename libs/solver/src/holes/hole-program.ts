import { Program, sumOf, type Highs, type Terms } from '../highs/program';
import type { Selection, SetOptions } from '../row-solver';
import { COST_UNIT, holesAt, type HoleProblem } from './hole-problem';

/** One completion's tree as an integer program on HiGHS: the oracle for `HoleSolver`. */
export function holesByHighs(
  highs: Highs,
  problem: HoleProblem,
  { rule, maxNodes }: Pick<SetOptions, 'rule' | 'maxNodes'>,
  step: number,
): Selection {
  const { tree, cost } = problem;
  if (step === 0 || tree.nodeCount === 1) return holesAt(problem, [0]);
  const program = new Program();
  // As in the paper: α marks a hole, and β a node that is in or below one.
  const alpha = tree.nodes.map(() => program.binary());
  const beta = tree.nodes.map(() => program.binary());
  const ownCost = cost.slice();
  const ownSize = tree.size.slice();
  program.atMost(sumOf(alpha), maxNodes);
  tree.parent.forEach((parent, node) => {
    if (!tree.nodes[node].canBeHole) program.atMost(sumOf([alpha[node]]), 0);
    program.implies(alpha[node], beta[node]);
    program.implies(beta[node], alpha[node], ...(parent < 0 ? [] : [beta[parent]]));
    if (parent < 0) return;
    program.implies(beta[parent], beta[node]);
    ownCost[parent] -= cost[node];
    ownSize[parent] -= tree.size[node];
  });

  const removed = (weigh: (node: number) => number): Terms =>
    beta.map((variable, node) => [variable, weigh(node)]);
  if (rule === 'mass')
    program.atLeast(
      removed((node) => ownCost[node] / COST_UNIT),
      (cost[0] - step) / COST_UNIT,
    );
  const outcome = program.minimise(
    highs,
    removed((node) => ownSize[node] - (rule === 'price' ? ownCost[node] / step : 0)),
  );
  if (outcome.status !== 'optimal')
    throw new Error('HiGHS found no holes, although one over everything would do.');
  const isCut = (node: number): boolean => node >= 0 && outcome.values[beta[node]] > 0.5;
  return holesAt(
    problem,
    [...tree.nodes.keys()].filter((node) => isCut(node) && !isCut(tree.parent[node])),
  );
}
