import { normalise, randomIndex, seededRandom } from '@hedgeset/stats';
import { isMissedAt } from '@hedgeset/walk';
import { randomHierarchy, range } from '../../../test/support/random-spaces';
import { labelGraph } from '../../../test/support/solvers';
import { DagOptimiser } from './dag/dag-optimiser';
import { graphBinding } from './dag/graph-binding';
import { ExactSolver } from './exact-solver';
import { firstStepSatisfiedBy, LAST_STEP } from './units';

it('gives, on plateaus, the sets and misses of the whole frontier listed with no bound', () => {
  let roughSearches = 0;
  for (let seed = 0; seed < 24; seed++) {
    const random = seededRandom(seed);
    const extraParents = seed % 2 ? 0 : 0.03;
    const graph = labelGraph(randomHierarchy(random, { leaves: 150, inner: 40, extraParents }));
    const options = { rule: 'mass', maxNodes: 2 + (seed % 5), allowEmpty: false } as const;
    const optimiser = new DagOptimiser(graphBinding(graph), options.maxNodes);
    const solver = new ExactSolver(optimiser, options);
    const searches = jest.spyOn(optimiser.prunedSearch(), 'frontier');

    const weights = new Float64Array(graph.leafCount).fill(random() / graph.leafCount);
    const listed = range(5).map(() => randomIndex(graph.leafCount, random));
    for (const column of listed) weights[column] = random() ** 2;
    solver.load({ kind: 'dense', values: normalise(weights) });

    const whole = optimiser.frontier(graph.leafCount, 1).reverse();
    const firsts = whole.map(({ mass }) => firstStepSatisfiedBy(mass, whole[0].mass));
    // Each set is the answer from its first step to the one before the next set's.
    const steps = firsts.flatMap((first, i) => [first, (firsts[i + 1] ?? LAST_STEP) - 1]);
    const sets = whole.flatMap((set) => [set, set]);
    expect({ seed, sets: steps.map((step) => solver.solve(step)) }).toEqual({ seed, sets });
    expect({ seed, sets: solver.solveAll(steps) }).toEqual({ seed, sets });
    for (const column of [...listed, randomIndex(graph.leafCount, random)]) {
      const spans = solver.missedSpans([column]);
      expect({ seed, missed: steps.map((step) => isMissedAt(spans, step)) }).toEqual({
        seed,
        missed: sets.map((set) => !solver.covers(set, column)),
      });
    }
    roughSearches += searches.mock.calls.filter(([{ grain }]) => grain > 1).length;
  }
  expect(roughSearches).toBeGreaterThan(10);
});
