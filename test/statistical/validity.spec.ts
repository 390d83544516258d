import { atMostMisses, isMissedAt, lastPassingStep, missCountTest } from '@hedgeset/walk';
import { calibrate, hierarchy, years } from '@hedgeset/public';
import { classesOf } from '@hedgeset/kinds';
import { LAST_STEP } from '@hedgeset/solver';
import { binomialCdf, floorOfShare, randomIndex, seededRandom } from '@hedgeset/stats';
import { labelledRows, PETS } from '../support/examples';
import { pick, randomHierarchy, randomScores, range } from '../support/random-spaces';
import { createExactSolver } from '../support/solvers';

// Rows are drawn from a finite population, so each trial's true miss rate is known exactly.

const random = seededRandom(0);

function solverPaths(space, rule, makeScores, count) {
  const solver = createExactSolver(space, { rule, maxNodes: 2, allowEmpty: false });
  const classes = classesOf(space).count;
  return range(count).map(() => {
    solver.load({ kind: 'dense', values: makeScores(classes) });
    return solver.missedSpans([randomIndex(classes, random)]);
  });
}

const dag = randomHierarchy(random, { leaves: 40, inner: 40, extraParents: 0.3 });
const smooth = (classes) => Float64Array.from(labelledRows(classes, 1, random)[0].scores);
/** The best class stands alone, so a set drops it for a likelier group before it shrinks to that class. */
const loneAndGroup = hierarchy({
  leaves: range(9).map(String),
  edges: ['1', '2', '3', '4'].map((leaf) => ['group', leaf]),
});
function groupOutweighsBest() {
  const lone = 0.2 + 0.012 * random();
  return Float64Array.from([lone, ...Array(4).fill((0.999 - lone) / 4), ...Array(4).fill(0.00025)]);
}
const POPULATIONS = {
  'the price rule on a DAG': solverPaths(dag, 'price', smooth, 1000),
  'the mass rule on tied years': solverPaths(
    years(1, 12),
    'mass',
    (count) => randomScores(count, random),
    1000,
  ),
  'the readable rule on a DAG': [
    ...solverPaths(dag, 'readable', smooth, 500),
    ...solverPaths(loneAndGroup, 'readable', groupOutweighsBest, 500),
  ],
  'paths that all flip at the same few steps': range(1000).map(() => {
    const start = 1 + randomIndex(12, random);
    return [start, start + 1, 13 + randomIndex(3, random)];
  }),
};

const ourTest = (n, epsilon, delta) => missCountTest(n, { epsilon, delta });
const printedTest = (n, epsilon) => atMostMisses(floorOfShare(n + 1, epsilon));

function trueMissRates(population, n, trials, makeTest) {
  const draws = seededRandom(n);
  return range(trials).map(() => {
    const step = lastPassingStep(
      range(n).map(() => pick(population, draws)),
      makeTest(),
      LAST_STEP,
    );
    return population.filter((spans) => isMissedAt(spans, step)).length / population.length;
  });
}

/** Whether the mean is within three standard errors of being at most epsilon. */
function keepsMarginalPromise(rates, epsilon) {
  const mean = rates.reduce((sum, rate) => sum + rate) / rates.length;
  const variance = rates.reduce((sum, rate) => sum + (rate - mean) ** 2, 0) / (rates.length - 1);
  return mean <= epsilon + 3 * Math.sqrt(variance / rates.length);
}

const trialsFor = (n) => (n > 1000 ? 100 : n > 100 ? 400 : 1500);

describe.each(Object.entries(POPULATIONS))('%s', (_name, population) => {
  it('has paths that are not nested', () => {
    expect(population.filter((spans) => spans.length > 1).length).toBeGreaterThan(20);
  });

  it.each([9, 19, 50, 500, 5000])('keeps the marginal promise at n = %i', (n) => {
    for (const epsilon of [0.1, 0.2]) {
      expect(
        keepsMarginalPromise(
          trueMissRates(population, n, trialsFor(n), () => ourTest(n, epsilon)),
          epsilon,
        ),
      ).toBe(true);
    }
  });

  it.each([
    [9, 0.3],
    [22, 0.1],
    [100, 0.1],
    [500, 0.2],
    [5000, 0.1],
  ])('keeps the PAC promise at n = %i', (n, epsilon) => {
    const delta = 0.1;
    const rates = trueMissRates(population, n, trialsFor(n), () => ourTest(n, epsilon, delta));
    const failures = rates.filter((rate) => rate > epsilon).length;
    expect(1 - binomialCdf(failures - 1, rates.length, delta)).toBeGreaterThan(0.001);
  });

  it('misses at most epsilon of any n + 1 rows left out in turn, which is the proof itself', () => {
    const draws = seededRandom(1);
    for (const [n, epsilon] of range(300).map(() =>
      pick(
        [
          [9, 0.1],
          [9, 0.2],
          [19, 0.1],
          [30, 0.25],
        ],
        draws,
      ),
    )) {
      const rows = range(n + 1).map(() => pick(population, draws));
      const missed = rows.filter((spans, left) =>
        isMissedAt(spans, lastPassingStep(rows.toSpliced(left, 1), ourTest(n, epsilon), LAST_STEP)),
      );
      expect(missed.length).toBeLessThanOrEqual((n + 1) * epsilon);
    }
  });
});

it.each([9, 19, 50])("catches the paper's printed marginal test at n = %i", (n) => {
  const rates = trueMissRates(POPULATIONS['the price rule on a DAG'], n, trialsFor(n), () =>
    printedTest(n, 0.1),
  );
  expect(keepsMarginalPromise(rates, 0.1)).toBe(false);
});

it.each(['price', 'mass', 'readable'])(
  'keeps the marginal promise, and no more, from calibrate to evaluate (%s)',
  async (rule) => {
    const draws = seededRandom(2);
    const space = hierarchy(PETS);
    const rates = [];
    for (let trial = 0; trial < 600; trial++) {
      const model = await calibrate({
        space,
        rule,
        maxNodes: 2,
        rows: labelledRows(5, 19, draws),
        labelKind: 'position',
        threads: 1,
      });
      rates.push(
        1 -
          (await model.evaluate(labelledRows(5, 40, draws), { labelKind: 'position', threads: 1 }))
            .coverage,
      );
    }
    expect(keepsMarginalPromise(rates, 0.1)).toBe(true);
    expect(keepsMarginalPromise(rates, 0.07)).toBe(false);
  },
);
