import { calibrate } from '@hedgeset/public';
import { Monitor } from '@hedgeset/monitor';
import { binomialCdf, categorical, seededRandom } from '@hedgeset/stats';
import { labelledRows } from '../support/examples';
import { range } from '../support/random-spaces';

const random = seededRandom(0);

describe('read after every batch', () => {
  const shares = [0.5, 0.3, 0.15, 0.05];
  const draws = (mix, count) => range(count).map(categorical(mix, random));
  let file;
  beforeAll(async () => (file = (await calibrate({ rows: labelledRows(4, 50, random) })).toJSON()));

  function replay(laterMix, laterMissRate) {
    const reference = draws(shares, 1000);
    const predicted = range(4).map((k) => reference.filter((drawn) => drawn === k).length);
    const monitor = new Monitor({ ...file, profile: { ...file.profile, predicted } });
    let state = monitor.initial();
    for (const batch of range(80)) {
      const [mix, missRate] = batch < 40 ? [shares, 0.1] : [laterMix, laterMissRate];
      state = monitor.withTraffic(state, { rows: 50, predicted: draws(mix, 50), samples: [] });
      state = monitor.withFeedback(state, 50, range(50).filter(() => random() >= missRate).length);
    }
    return monitor.report(state).alarms;
  }

  it.each(['shift', 'coverage'])(
    'the %s alarm is rarely false, and fires after a change',
    (alarm) => {
      expect(range(400).filter(() => replay(shares, 0.1)[alarm].fired).length).toBeLessThanOrEqual(
        4,
      );
      const firings = range(20).map(() => replay([0.25, 0.3, 0.15, 0.3], 0.17)[alarm].firedAtRow);
      expect(Math.min(...firings)).toBeGreaterThan(2000);
    },
  );
});

describe('over a million labels at epsilon 0.1', () => {
  const BATCH = 1000;
  let monitor;
  beforeAll(async () => {
    monitor = new Monitor((await calibrate({ rows: labelledRows(4, 50, random) })).toJSON());
  });

  /** The rows at which the coverage alarm fires, for those of the runs in which it does. */
  function firings(runs, missRate, start = monitor.initial()) {
    const cdf = (misses) => binomialCdf(misses, BATCH, missRate);
    const chances = range(BATCH + 1).map((misses) => cdf(misses) - cdf(misses - 1));
    const drawMisses = categorical(chances, seededRandom(1));
    return range(runs).flatMap(() => {
      let state = start;
      for (let batch = 0; batch < 1000 && state.coverage.firedAtRow === null; batch++)
        state = monitor.withFeedback(state, BATCH, BATCH - drawMisses());
      return monitor.report(state).alarms.coverage.firedAtRow ?? [];
    });
  }

  it('the coverage alarm is false at most 1% of the time', () => {
    expect(firings(500, 0.1).length).toBeLessThanOrEqual(5);
  });

  it.each([
    [0.12, 5000],
    [0.11, 15_000],
    [0.105, 60_000],
    [0.102, 300_000],
  ])('it sees a miss rate of %d, in half the runs within %i labels', (missRate, labels) => {
    const rows = firings(200, missRate);
    expect(rows).toHaveLength(200);
    expect(rows.filter((row) => row <= labels).length).toBeGreaterThanOrEqual(100);
  });

  it('it sees 10.5% from a state stored with three bets', () => {
    const coverage = { blocks: 500, bets: [[0.002, 1e-9, 0]], firedAtRow: null };
    const stored = { ...monitor.initial(), labelled: 50_000, covered: 45_000, coverage };
    expect(firings(50, 0.105, stored)).toHaveLength(50);
  });
});
