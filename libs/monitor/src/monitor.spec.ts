import { calibrate, Model, years } from '@hedgeset/public';
import { seededRandom, sum } from '@hedgeset/stats';
import { Monitor } from './monitor';
import { Observer } from './observer';

const AT = new Date('2025-01-01T00:00:00Z');
let monitor;
beforeAll(async () => {
  const rows = Array.from({ length: 100 }, (_, i) => ({
    scores: i % 4 ? [0.8, 0.2] : [0.3, 0.7],
    label: i % 4 ? 0 : 1,
  }));
  monitor = new Monitor((await calibrate({ rows })).toJSON());
});

it('keeps a short history that loses no row, and is finest at its end', () => {
  let state = monitor.initial();
  for (let i = 0; i < 3000; i++)
    state = monitor.withBatch(state, Float64Array.of(1, NaN, i % 10 ? 1 : 0), new Date(+AT + i));
  const { history } = monitor.report(state).feedback;
  const totalOf = (field) => sum(history.map((point) => point[field]));
  expect(history).toHaveLength(60);
  expect(['rows', 'answered', 'covered'].map(totalOf)).toEqual([9000, 6000, 5700]);
  expect(history.map(({ at }) => at)).toEqual(history.map(({ at }) => at).sort());
  expect(history[0].rows).toBeGreaterThan(3 * history.at(-2).rows);
});

it('lets old predictions fade from the recent shares', () => {
  const traffic = (k) => ({ rows: 10_000, predicted: Array(10_000).fill(k), samples: [] });
  const state = [0, 1].map(traffic).reduce((a, b) => monitor.withTraffic(a, b), monitor.initial());
  const { calibrationShares, recentShares } = monitor.report(state).mix;
  expect(calibrationShares).toEqual([0.75, 0.25]);
  expect(recentShares[1]).toBeGreaterThan(0.99);
});

it('counts as fresh only rows that could not have changed whether the alarm fired', () => {
  const random = seededRandom(0);
  const held = Float64Array.from({ length: 2000 }, () => Number(random() > 0.3));
  const freshAfter = (rows) =>
    monitor.labelledBeforeFresh(monitor.withBatch(monitor.initial(), rows, AT));
  const first = freshAfter(held);
  expect(first).toBeLessThan(1200);
  for (const rest of [0, 1, NaN]) expect(freshAfter(held.slice().fill(rest, first))).toBe(first);
  expect(freshAfter(held.slice().fill(1, first - 1))).toBeNull();
});

describe('with rows in which no year could be read', () => {
  const asked = (count, every) =>
    Array.from({ length: count }, (_, i) => ({
      samples: [i % every ? '1979' : 'no idea'],
      label: 1979,
    }));
  const fileOf = async () =>
    (await calibrate({ space: years(1000, 2029), rows: asked(400, 10) })).toJSON();
  function reportOf(json) {
    const file = Model.fromJSON(JSON.parse(JSON.stringify(json))).toJSON();
    const watching = new Monitor(file);
    const traffic = new Observer(file).observe(asked(1000, 2), 0);
    return watching.report(watching.withTraffic(watching.initial(), traffic));
  }

  it('counts them in no decade, and raises the alarm when they grow', async () => {
    const { mix, alarms } = reportOf(await fileOf());
    for (const figures of [mix.predictedCounts, mix.calibrationShares, mix.recentShares])
      expect(mix.names.filter((_, k) => figures[k] > 0)).toEqual(['1970–1979']);
    expect(mix.noEvidence.rows).toBe(500);
    expect(mix.noEvidence.recentShare).toBeCloseTo(0.5, 2);
    expect(mix.noEvidence.calibrationShare + sum(mix.calibrationShares)).toBeCloseTo(1, 4);
    expect(alarms.shift.fired).toBe(true);
  });

  it('names them beside the decade, where an older file counted them in it', async () => {
    const file = await fileOf();
    const { mix } = reportOf({ ...file, profile: { ...file.profile, noEvidence: undefined } });
    expect([mix.names[0], mix.predictedCounts[0]]).toEqual(['1000–1009, or no answer', 500]);
  });
});
