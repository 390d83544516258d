import { binomialCdf, klDivergence } from '@hedgeset/stats';
import { missCountTest, type ErrorRates } from './miss-count';
import { isMissedAt, type MissedSpans, type WalkTest } from './walk';

/** Sums of a million shares are off by less than this. */
const ROUNDING = 1e-9;

/** Each step at which the number of missed labels changes, with that number. */
function missedCounts(byLabel: readonly MissedSpans[]): [step: number, missed: number][] {
  const steps = [...new Set(byLabel.flat())].sort((a, b) => a - b);
  return steps.map((step) => [step, byLabel.filter((spans) => isMissedAt(spans, step)).length]);
}

/** Where at least one of a row's labels is missed. */
export function missingAny(byLabel: readonly MissedSpans[]): MissedSpans {
  const spans: number[] = [];
  for (const [step, missed] of missedCounts(byLabel))
    if (missed > 0 !== (spans.length % 2 === 1)) spans.push(step);
  return spans;
}

/** A row's greatest loss so far, which never falls although the sets are not nested. */
export function greatestLoss(byLabel: readonly MissedSpans[]): MissedSpans {
  const rises: number[] = [];
  for (const [step, missed] of missedCounts(byLabel))
    while (rises.length < missed) rises.push(step);
  return Object.assign(rises, { labels: byLabel.length });
}

/** Hoeffding and Bentkus: bounds the chance of a total loss this low, were the mean loss above epsilon. */
export function lossPValue(loss: number, rows: number, epsilon: number): number {
  const rate = Math.min(epsilon, loss / rows);
  return Math.min(
    Math.exp(-rows * klDivergence([rate, 1 - rate], [epsilon, 1 - epsilon])),
    Math.E * binomialCdf(Math.ceil(loss - ROUNDING), rows, epsilon),
  );
}

/** Marginal: conformal risk control, in which the new row may lose everything. PAC: `lossPValue`. */
function lossTest(rows: readonly MissedSpans[], { epsilon, delta }: ErrorRates): WalkTest {
  let loss = 0;
  return {
    miss: (row) => void (loss += 1 / rows[row].labels!),
    cover: () => undefined,
    passes: () =>
      delta === undefined
        ? loss + 1 <= (rows.length + 1) * epsilon + ROUNDING
        : lossPValue(loss, rows.length, epsilon) < delta,
  };
}

/** The test for rows drawn like the ones to come, whatever their loss. Refuses rows that are too few. */
export function testFor(rows: readonly MissedSpans[], rates: ErrorRates, fitRows = 0): WalkTest {
  const counting = missCountTest(rows.length, rates, fitRows);
  return rows[0].labels === undefined ? counting : lossTest(rows, rates);
}
