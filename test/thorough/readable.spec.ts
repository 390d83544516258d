import { calibrate, hierarchy } from '@hedgeset/public';
import { binomialCdf, seededRandom, sum } from '@hedgeset/stats';
import { drawFrom, labelledRows, PETS } from '../support/examples';
import { pick, range } from '../support/random-spaces';

// Rows are drawn from a finite population, on which each model is then measured.

const [EPSILON, DELTA, TRIALS] = [0.2, 0.2, 30];
const random = seededRandom(0);
const population = labelledRows(5, 300, random).map((row, i) =>
  // The scores of one group tell nothing, so one threshold for all would miss it too often.
  i % 2 ? { ...row, group: 'a' } : { ...row, group: 'b', label: pick(range(5), random) },
);
const several = population.map((row) => ({
  ...row,
  label: [row.label, drawFrom(row.scores, random)],
}));
const independent = (multiLabel) => ({ multiLabel, scoreType: 'independent' });
const overall = (model, rows) => [rows];
const byGroup = (model, rows) => ['a', 'b'].map((id) => rows.filter(({ group }) => group === id));

/** The outer two bands, which every trial has. */
function byBand(model, rows) {
  const { cuts } = model.toJSON().conditional;
  const top = ({ scores }) => Math.max(...scores);
  return [rows.filter((row) => top(row) < cuts[0]), rows.filter((row) => top(row) >= cuts.at(-1))];
}

describe.each([
  ['in each group', population, { conditional: 'group' }, byGroup],
  ['in bands of difficulty', population, { conditional: 'difficulty', fit: 'none' }, byBand],
  ['for the recall of several labels', several, independent('recall'), overall],
  ['for all of several labels', several, independent('all'), overall],
])('the readable rule, %s,', (_, rows, options, partsOf) => {
  const reading = { labelKind: 'position', threads: 1 };
  const settings = { space: hierarchy(PETS), rule: 'readable', maxNodes: 2, epsilon: EPSILON };

  /** By trial, and then by part. */
  async function missRates(delta) {
    const draws = seededRandom(1);
    const rates = [];
    for (const seed of range(TRIALS)) {
      const drawn = range(300).map(() => pick(rows, draws));
      const model = await calibrate({
        ...settings,
        ...reading,
        ...options,
        delta,
        seed,
        rows: drawn,
      });
      const parts = partsOf(model, rows).map((part) => model.evaluate(part, reading));
      rates.push((await Promise.all(parts)).map(({ coverage }) => 1 - coverage));
    }
    return rates;
  }

  it('keeps the marginal promise, and wastes little of it', async () => {
    const rates = await missRates(undefined);
    for (const part of rates[0].keys()) {
      const mean = sum(rates.map((each) => each[part])) / TRIALS;
      const variance = sum(rates.map((each) => (each[part] - mean) ** 2)) / (TRIALS - 1);
      expect(mean).toBeLessThanOrEqual(EPSILON + 3 * Math.sqrt(variance / TRIALS));
      expect(mean).toBeGreaterThan(0.75 * EPSILON);
    }
  });

  it('keeps the PAC promise', async () => {
    const failures = (await missRates(DELTA)).filter((each) => Math.max(...each) > EPSILON);
    expect(1 - binomialCdf(failures.length - 1, TRIALS, DELTA)).toBeGreaterThan(0.01);
  });
});
