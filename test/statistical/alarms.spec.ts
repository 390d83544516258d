import { calibrate } from '@hedgeset/core';
import { Monitor } from '@hedgeset/core/internal';
import { afterBlock, categorical, NO_BETS, seededRandom, wealthOf } from '@hedgeset/stats';
import { labelledRows } from '../support/examples';
import { range } from '../support/random-spaces';

const random = seededRandom(0);

it('bets fairly at the bound: the expected wealth is the stake', () => {
  const chance = (hits) => [0.8 ** 3, 3 * 0.8 ** 2 * 0.2, 3 * 0.8 * 0.2 ** 2, 0.2 ** 3][hits];
  const expected = range(4).reduce(
    (sum, hits) => sum + chance(hits) * wealthOf(afterBlock(NO_BETS, 1, hits, 3, 0.2)),
    0,
  );
  expect(expected).toBeCloseTo(1 / 2, 12);
});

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
