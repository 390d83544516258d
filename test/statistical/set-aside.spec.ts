import { calibrate, flat } from '@hedgeset/public';
import { seededRandom, sum } from '@hedgeset/stats';
import { range } from '../support/random-spaces';

// The proofs need rows that nothing was fitted on. No test here knows which rows are drawn.

const classes = (count) => flat(range(count).map((k) => `c${k}`));

/** The label's score is the row's own, and the other classes share the rest. */
const rowOf = (label, score, count) => ({
  label: `c${label}`,
  scores: range(count).map((k) => (k === label ? score : (1 - score) / (count - 1))),
});

async function missesAmong(model, rows) {
  const sets = await Promise.all(rows.map(({ scores }) => model.predict({ scores })));
  return rows.filter(({ label }, i) => sets[i].nodes.every(({ id }) => id !== label)).length;
}

describe('rows that fit a scaling', () => {
  // Each row has a class to itself, so the fitted biases show which rows the fit saw.
  const COUNT = 40;
  const rows = range(COUNT).map((k) => rowOf(k, 0.02 + k / 2000, COUNT));

  async function fitted(options) {
    const settings = { method: 'lac', allowEmpty: true, scaling: 'bcts', fitShare: 0.5 };
    const model = await calibrate({ space: classes(COUNT), rows, ...settings, ...options });
    const file = model.toJSON();
    const wasFitted = file.rescaling.bias.map((bias) => bias > 0);
    expect([file.rows, file.fitRows, sum(wasFitted)]).toEqual([COUNT, 20, 20]);
    return { model, file, wasFitted };
  }

  it.each([
    [{ epsilon: 0.25 }, 4], // floor(21 × 0.25) − 1
    [{ epsilon: 0.25, delta: 0.1 }, 2], // P(Binomial(20, 0.25) ≤ 2) is 0.091
  ])('leave the threshold to the others: at %j it misses %i of them', async (rates, misses) => {
    for (const seed of range(5)) {
      const { model, wasFitted } = await fitted({ ...rates, seed });
      const others = rows.filter((_, k) => !wasFitted[k]);
      expect(await missesAmong(model, others)).toBe(misses);
    }
  });

  it("do not count towards their class's threshold", async () => {
    const { file, wasFitted } = await fitted({ epsilon: 0.5, conditional: 'class' });
    expect(file.conditional.rows).toEqual(wasFitted.map((was) => (was ? 0 : 1)));
  });

  it('do not count towards the fewest rows needed', async () => {
    await expect(fitted({ epsilon: 0.04 })).rejects.toThrow(/at least 24 rows, and there are 20/);
  });
});

describe('rows that find the clusters', () => {
  const clustered = (count, rows, seed) =>
    calibrate({ space: classes(count), rows, conditional: 'cluster', allowEmpty: true, seed });

  it('are missed as often as new rows would be', async () => {
    // The threshold is the worst of 9 rows, so each of the other 4 is worse one time in 10.
    const random = seededRandom(0);
    const misses = [];
    for (const seed of range(200)) {
      const rows = range(13).map((k) => rowOf(k, 0.2 + 0.7 * random(), 13));
      const model = await clustered(13, rows, seed);
      expect(model.toJSON().fitRows).toBe(4);
      misses.push(await missesAmong(model, rows));
    }
    expect(Math.abs(sum(misses) / 200 - 0.4)).toBeLessThan(0.15);
  });

  it('are not the rows that the thresholds rest on', async () => {
    // It takes 5 rows to place a class. The last class has none, and so shows the pool of the unplaced.
    const sizes = [60, ...range(30).map(() => 5), 0];
    const random = seededRandom(0);
    const rows = sizes.flatMap((size, k) => range(size).map(() => rowOf(k, random(), 32)));
    const { conditional, fitRows } = (await clustered(32, rows, 0)).toJSON();
    const { clusters } = conditional;
    const rowsOf = new Map(clusters.map((cluster, k) => [cluster, conditional.rows[k]]));
    expect(sum(rowsOf.values()) + fitRows).toBe(rows.length);

    rowsOf.delete(clusters.at(-1));
    const spare = sizes.filter((_, k) => rowsOf.has(clusters[k])).map((size) => size - 5);
    expect(rowsOf.size).toBeGreaterThan(0);
    expect(sum(rowsOf.values())).toBeLessThanOrEqual(sum(spare));
  });
});
