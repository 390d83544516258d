import { calibrate, flat, hierarchy } from '@hedgeset/core';
import { binomialCdf, seededRandom, sum } from '@hedgeset/stats';
import { labelledRows, PETS } from '../support/examples';
import { pick, range } from '../support/random-spaces';

// Rows are drawn from a finite population, so each trial's true coverage is known exactly.

const random = seededRandom(0);
// The model underrates class 0, and is worse in the group "hard".
const population = labelledRows(5, 400, random).map((row, i) => ({
  ...row,
  group: i % 4 === 0 ? 'hard' : 'easy',
  label: i % 8 === 0 ? 0 : row.label,
}));
const EPSILON = 0.2;

async function trials(count, n, options) {
  const draws = seededRandom(n);
  const reports = [];
  for (const seed of range(count)) {
    const rows = range(n).map(() => pick(population, draws));
    const model = await calibrate({
      space: flat(range(5)),
      rows,
      epsilon: EPSILON,
      seed,
      threads: 1,
      ...options,
    });
    reports.push(await model.evaluate(population, { threads: 1 }));
  }
  return reports;
}

function meanWithMargin(values) {
  const mean = sum(values) / values.length;
  const variance = sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
  return { mean, margin: 3 * Math.sqrt(variance / values.length) };
}

const keepsPromise = (coverages) => {
  const { mean, margin } = meanWithMargin(coverages);
  return mean + margin >= 1 - EPSILON;
};
const eachSliceKeepsPromise = (reports, slices) =>
  reports[0][slices].every(({ id }) =>
    keepsPromise(reports.map((report) => report[slices].find((slice) => slice.id === id).coverage)),
  );

it.each(['lac', 'aps', 'randomised-aps', 'raps', 'randomised-raps', 'saps'])(
  '%s covers 16/20 of the rows at n = 19, no more and no less',
  async (method) => {
    const { mean, margin } = meanWithMargin(
      (await trials(80, 19, { method, allowEmpty: true })).map(({ coverage }) => coverage),
    );
    expect(Math.abs(mean - 0.8)).toBeLessThan(margin);
  },
);

it.each([
  { method: 'top-k' },
  { method: 'climb', space: hierarchy(PETS) },
  { method: 'nested-greedy', space: hierarchy(PETS), maxNodes: 2 },
  { method: 'lac', conditional: 'cluster' },
])('$method $conditional keeps the marginal promise', async (options) => {
  expect(keepsPromise((await trials(40, 60, options)).map(({ coverage }) => coverage))).toBe(true);
});

it.each([
  ['class', 'byClass'],
  ['group', 'byGroup'],
])('keeps the promise in each %s, which one threshold does not', async (conditional, slices) => {
  expect(eachSliceKeepsPromise(await trials(50, 150, { conditional }), slices)).toBe(true);
  expect(eachSliceKeepsPromise(await trials(20, 150, {}), slices)).toBe(false);
});

it('keeps the PAC promise in all classes at once', async () => {
  const reports = await trials(80, 300, { conditional: 'class', delta: 0.1 });
  const broken = reports.filter(({ byClass }) =>
    byClass.some(({ coverage }) => coverage < 1 - EPSILON),
  ).length;
  expect(1 - binomialCdf(broken - 1, reports.length, 0.1)).toBeGreaterThan(0.01);
});

it('gives the true class a p-value that is uniform', async () => {
  const draws = seededRandom(3);
  const pValues = [];
  while (pValues.length < 600) {
    const [row, ...rows] = range(10).map(() => pick(population, draws));
    const model = await calibrate({
      space: flat(range(5)),
      rows,
      epsilon: EPSILON,
      pValues: true,
      threads: 1,
    });
    pValues.push((await model.predict(row)).pValues[row.label]);
  }
  for (const level of [0.1, 0.5]) {
    const { mean, margin } = meanWithMargin(pValues.map((p) => Number(p <= level)));
    expect(Math.abs(mean - level)).toBeLessThan(margin);
  }
});
