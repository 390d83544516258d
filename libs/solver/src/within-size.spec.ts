import { isMissedAt } from '@hedgeset/walk';
import { classesOf } from '@hedgeset/kinds';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { everySet } from '../../../test/support/brute-force';
import { randomScores, range, SMALL_SPACES } from '../../../test/support/random-spaces';
import { createExactSolver, startingAt } from '../../../test/support/solvers';
import { LAST_STEP, setWithin, UNIT } from '.';

function* cases(shape, rule) {
  for (const seed of range(60)) {
    const random = seededRandom(seed);
    const space = SMALL_SPACES[shape](random);
    const maxNodes = 1 + randomIndex(3, random);
    const values = randomScores(classesOf(space).count, random);
    const solver = createExactSolver(space, { rule, maxNodes, allowEmpty: false });
    if (!solver) continue;
    solver.load({ kind: 'dense', values });
    yield { seed, random, space, maxNodes, values, solver };
  }
}

describe.each(Object.keys(SMALL_SPACES))('on a small %s', (shape) => {
  it('a set within a size has the most mass, but for what is negligible', () => {
    expect.hasAssertions();
    for (const { seed, space, maxNodes, values, solver } of cases(shape, 'price')) {
      const sets = everySet(space, values, maxNodes);
      for (const limit of [1, 2, 3, 5, 100]) {
        const most = Math.max(
          ...sets.filter(({ size }) => size <= limit).map(({ mass }) => Number(mass)),
        );
        for (const negligible of [100, UNIT / 100]) {
          const { size, mass } = setWithin(solver, limit, negligible);
          const fits = size >= 1 && size <= limit;
          const isBest = mass <= most && most - mass <= 2 * negligible;
          const isLean = !sets.some((set) => set.size < size && Number(set.mass) >= mass);
          expect([seed, limit, fits, isBest, isLean]).toEqual([seed, limit, true, true, true]);
        }
      }
    }
  });

  it.each(['price', 'mass'])('the %s rule traces the same path from a later step', (rule) => {
    expect.hasAssertions();
    for (const { seed, random, values, solver } of cases(shape, rule)) {
      const labels = [randomIndex(values.length, random)];
      const whole = solver.missedSpans(labels);
      const near = whole.flatMap((step) => [step - 1, step, step + 1]);
      for (const from of [1, LAST_STEP, Math.ceil(random() ** 3 * UNIT), ...near]) {
        if (from < 1 || from > LAST_STEP) continue;
        const later = startingAt(solver.missedSpans(labels, from), from);
        expect([seed, from, later]).toEqual([seed, from, startingAt(whole, from)]);
        expect(isMissedAt(later, from)).toBe(!solver.covers(solver.solve(from), labels[0]));
      }
    }
  });
});

it('leaves out classes that add next to nothing', () => {
  const space = SMALL_SPACES.digit();
  const solver = createExactSolver(space, { rule: 'price', maxNodes: 4, allowEmpty: false });
  const values = Float64Array.of(0.7, 0.297, 0.002, 0.001, 0, 0, 0, 0, 0, 0);
  solver.load({ kind: 'dense', values });
  expect(setWithin(solver, 10, UNIT / 100).size).toBe(2);
});
