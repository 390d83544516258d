import { defaultWindow } from '../../apps/api/src/monitor/default-window';
import { allowedMisses, ratesForShare, windowWithin } from '@hedgeset/walk';
import { Monitor } from '@hedgeset/monitor';
import { seededRandom, sum } from '@hedgeset/stats';
import { range } from '../support/random-spaces';

// A row is a uniform number, and a threshold x misses the rows below it, so x is its true miss rate.
const [EPSILON, DELTA, OLD_RATE, BATCH] = [0.1, 0.05, 0.145, 100];
const [PAC, MARGINAL] = [{ epsilon: EPSILON, delta: DELTA }, { epsilon: EPSILON }];
const monitor = new Monitor({ guarantee: PAC });
const mean = (values) => sum(values) / values.length;

const allowed = new Map();
function missRate(rows, rates) {
  const key = [rows.length, rates.epsilon, rates.delta].join();
  if (!allowed.has(key)) allowed.set(key, allowedMisses(rows.length, rates));
  return rows.slice().sort()[allowed.get(key)] ?? 0;
}

const onAllRows = ({ rows, start }, rates) => missRate(rows.subarray(start), rates);

function onTheWindow({ rows, start }, rates, kept = Infinity) {
  const first = Math.max(start, rows.length - kept);
  const window = defaultWindow(start, first, rows.length);
  if (window === null) return 0;
  const taken = rows.subarray(first + window.first).subarray(0, window.rows);
  if (window.first < 0 || taken.length < window.rows) throw new Error('The window is not kept.');
  return missRate(taken, ratesForShare(rates, window.share));
}

/** What `adapt` would draw on by default after each batch of feedback. */
function calls(batches, seed) {
  const rows = Float64Array.from({ length: batches * BATCH }, seededRandom(seed));
  let state = monitor.initial();
  return range(batches).map((batch) => {
    const held = rows.subarray(batch * BATCH, (batch + 1) * BATCH).map((row) => row >= OLD_RATE);
    state = monitor.withBatch(state, held, new Date(0));
    return {
      rows: rows.subarray(0, state.labelled),
      start: monitor.labelledBeforeFresh(state) ?? 0,
    };
  });
}

describe('adapting on the rows that the alarms choose', () => {
  it('fails less often than delta at a fixed time, as an ordinary calibration does not', () => {
    const runs = range(3000).map((seed) => calls(10, seed).at(-1));
    const failures = (adapt) => mean(runs.map((call) => Number(adapt(call, PAC) > EPSILON)));
    expect(failures(onAllRows)).toBeGreaterThan(0.065);
    expect(failures(onTheWindow)).toBeLessThan(DELTA);
    expect(mean(runs.map((call) => onTheWindow(call, PAC)))).toBeGreaterThan(0.04);
  });

  it.each([Infinity, 500])(
    'keeps both promises at the worst of all times, with %d rows kept',
    (kept) => {
      const runs = range(100).map((seed) => calls(15, seed));
      const worst = (adapt, rates) =>
        runs.map((run) => Math.max(...run.map((call) => adapt(call, rates, kept))));
      const failures = (adapt) => mean(worst(adapt, PAC).map((rate) => Number(rate > EPSILON)));
      expect(failures(onAllRows)).toBeGreaterThan(0.15);
      expect(failures(onTheWindow)).toBeLessThan(DELTA);
      expect(mean(worst(onAllRows, MARGINAL))).toBeGreaterThan(0.12);
      expect(mean(worst(onTheWindow, MARGINAL))).toBeLessThan(EPSILON);
    },
  );
});

it('gives the windows of one length no more than their share, and drops few rows', () => {
  const shares = new Map();
  for (const from of range(3000)) {
    const { first, rows, share } = windowWithin(from, from + 110);
    if (rows === 99) shares.set(first, share);
  }
  expect(sum([...shares.values()])).toBeGreaterThan(0.99 / 50);
  expect(sum([...shares.values()])).toBeLessThanOrEqual(1 / 50);
  for (const rows of range(2000))
    expect(windowWithin(0, rows + 20).rows).toBeGreaterThan(0.79 * (rows + 20));
});
