import { classesOf } from '@hedgeset/kinds';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { isMissedAt } from '@hedgeset/walk';
import { everySet } from '../../../../test/support/brute-force';
import { randomScores, range, SMALL_SPACES } from '../../../../test/support/random-spaces';
import { createExactSolver, createHighsSolver } from '../../../../test/support/solvers';
import { LAST_STEP, UNIT } from '..';

const valueOf = ({ mass, size, count }, step) =>
  Number(mass) - step * (Math.log(size) + 0.3 * (count - 1));

function* cases(shape, count) {
  for (const seed of range(count)) {
    const random = seededRandom(seed);
    const space = SMALL_SPACES[shape](random);
    const options = { rule: 'readable', maxNodes: 1 + randomIndex(3, random), allowEmpty: false };
    const values = randomScores(classesOf(space).count, random);
    const steps = range(12).map(() => Math.ceil(UNIT * random() ** 4));
    const sets = everySet(space, values, options.maxNodes).filter(({ size }) => size > 0);
    yield { space, options, scores: { kind: 'dense', values }, steps, sets, random };
  }
}

function expectBest(solver, sets, step) {
  const set = solver.solve(step);
  const best = Math.max(...sets.map((each) => valueOf(each, step)));
  // Of 1e15 units, a few may be lost to rounding.
  expect(Math.abs(valueOf({ ...set, count: solver.explain(set).length }, step) - best)).toBeLessThan(20);
}

describe.each(Object.keys(SMALL_SPACES))('the readable rule on a small %s', (shape) => {
  it('is worth what the best of every set is', () => {
    for (const { space, options, scores, steps, sets } of cases(shape, 60)) {
      const solver = createExactSolver(space, options);
      for (const step of [...steps, LAST_STEP]) {
        solver.load(scores);
        expectBest(solver, sets, step);
      }
    }
  });

  it('misses a class at just the steps that its path says, from any start', () => {
    for (const { space, options, scores, steps, random } of cases(shape, 40)) {
      const solver = createExactSolver(space, options);
      const column = randomIndex(scores.values.length, random);
      const from = random() < 0.5 ? 0 : steps[0];
      solver.load(scores);
      const spans = solver.missedSpans([column], from);
      const nearBreaks = spans.flatMap((step) => [step - 50, step + 50]);
      for (const step of [...steps, ...nearBreaks].filter((each) => each > from && each < UNIT)) {
        solver.load(scores);
        expect(!solver.covers(solver.solve(step), column)).toBe(isMissedAt(spans, step));
      }
    }
  });
});

it('is as good on HiGHS', async () => {
  for (const { space, options, scores, steps, sets } of cases('tangled DAG', 4)) {
    const solver = await createHighsSolver(space, options, true);
    solver.load(scores);
    for (const step of steps.slice(0, 2)) expectBest(solver, sets, step);
  }
});
