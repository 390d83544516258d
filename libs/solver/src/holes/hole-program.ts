import { Program, sumOf, type Highs } from '../highs/program';
import { SetVariables } from '../highs/set-program';
import type { Selection, SetOptions } from '../row-solver';
import { COST_UNIT, holesAt, type HoleProblem } from './hole-problem';

/** One completion's tree as the paper's integer program, where α marks a hole: the oracle for `HoleSolver`. */
export function holesByHighs(
  highs: Highs,
  problem: HoleProblem,
  { rule, maxNodes }: Pick<SetOptions, 'rule' | 'maxNodes'>,
  step: number,
): Selection {
  const { tree, cost } = problem;
  if (step === 0 || tree.nodeCount === 1) return holesAt(problem, [0]);
  const children = tree.nodes.map((): number[] => []);
  const [ownCost, ownSize] = [cost.slice(), tree.size.slice()];
  for (let node = 1; node < tree.nodeCount; node++) {
    children[tree.parent[node]].push(node);
    ownCost[tree.parent[node]] -= cost[node];
    ownSize[tree.parent[node]] -= tree.size[node];
  }
  const program = new Program();
  const holes = new SetVariables(program, { children, leafCount: 0 }, maxNodes);
  program.atMost(sumOf(holes.alpha.filter((_, node) => !tree.nodes[node].canBeHole)), 0);
  if (rule === 'mass')
    holes.requireMass(
      ownCost.map((units) => units / COST_UNIT),
      (cost[0] - step) / COST_UNIT,
    );
  const outcome = program.minimise(
    highs,
    holes.covered(
      ownSize.map((size, node) => size - (rule === 'price' ? ownCost[node] / step : 0)),
    ),
  );
  if (outcome.status !== 'optimal')
    throw new Error('HiGHS found no holes, although one over everything would do.');
  const isCut = (node: number): boolean => node >= 0 && outcome.values[holes.beta[node]] > 0.5;
  return holesAt(
    problem,
    [...tree.nodes.keys()].filter((node) => isCut(node) && !isCut(tree.parent[node])),
  );
}
