import { calibrate, flat, hierarchy } from '@hedgeset/public';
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

/** The true label's score is uniform, so a LAC threshold gives the true miss rate. */
const uniformRows = (count, draws, group) =>
  range(count).map(() => {
    const [score, label] = [draws(), Number(draws() < 0.5)];
    return { scores: label ? [1 - score, score] : [score, 1 - score], label, group };
  });
const LAC = { method: 'lac', allowEmpty: true, threads: 1 };

it('keeps the promise when rows are set aside from a file sorted by loss', async () => {
  const draws = seededRandom(2);
  const missRates = [];
  while (missRates.length < 100) {
    const rows = uniformRows(500, draws).sort((a, b) => a.scores[a.label] - b.scores[b.label]);
    const model = await calibrate({ ...LAC, rows, conditional: 'cluster' });
    missRates.push(1 - model.toJSON().conditional.thresholds[0]);
  }
  const { mean, margin } = meanWithMargin(missRates);
  expect(Math.abs(mean - 0.1)).toBeLessThan(margin);
});

describe('the verdict on a promise for each group', () => {
  const draws = seededRandom(4);
  const groups = (large, small) => [
    ...uniformRows(large, draws, 'large'),
    ...uniformRows(small, draws, 'small'),
  ];
  const calibrated = () => calibrate({ ...LAC, rows: groups(400, 20), conditional: 'group' });

  it("allows for a small group's unlucky calibration", async () => {
    let wrong = 0;
    for (let trial = 0; trial < 100; trial++)
      wrong += (await (await calibrated()).evaluate(groups(50, 400), LAC)).verdict.isShort;
    expect(1 - binomialCdf(wrong - 1, 100, 0.01)).toBeGreaterThan(0.01);
  });

  it('names a group that falls short while the whole does not', async () => {
    const wrong = range(30).map(() => ({ scores: [1, 0], label: 1, group: 'small' }));
    const { verdict } = await (await calibrated()).evaluate([...groups(3000, 0), ...wrong], LAC);
    expect(verdict.statement).toContain('in the group "small" is below 90% by more than chance');
  });
});

it('refuses p-values for rows with several labels', async () => {
  const rows = population.map((row) => ({ ...row, label: [0, 1] }));
  await expect(calibrate({ rows, pValues: true })).rejects.toThrow('several labels');
});
