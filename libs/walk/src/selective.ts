import { LAST_STEP } from '@hedgeset/solver';
import { binomialCdf } from '@hedgeset/stats';
import { rowsNeeded, type ErrorRates } from './miss-count';
import { marginAt } from './margin';

/** A row that has a set to offer. It is answered from this step on, and step 0 answers no row. */
export interface Bid {
  readonly step: number;
  readonly isMissed: boolean;
}

export type SelectiveRates = Required<ErrorRates>;

const STARTS = 3;

/**
 * Where to begin the walks, from rows that they never see. `scale` is how many rows they will have for
 * each of these. The middle start is where the test looks likeliest to pass.
 */
export function startingSteps(
  bids: readonly Bid[],
  scale: number,
  { epsilon, delta }: SelectiveRates,
): number[] {
  const sorted = bids.toSorted((a, b) => a.step - b.step);
  if (sorted.length === 0) return [LAST_STEP];
  const fewest = Math.min(
    sorted.length,
    Math.ceil((1.5 * rowsNeeded({ epsilon, delta: delta / STARTS })) / scale),
  );
  let [likeliest, mostMargin, misses] = [fewest, -Infinity, 0];
  sorted.forEach(({ step, isMissed }, before) => {
    misses += Number(isMissed);
    const count = before + 1;
    if (count < fewest || step === sorted[count]?.step) return;
    const margin = (epsilon * count - misses) / Math.sqrt(count);
    if (margin > mostMargin) [likeliest, mostMargin] = [count, margin];
  });
  const counts = [Math.max(fewest, likeliest / 3), Math.max(fewest, likeliest / 1.5), likeliest];
  return [...new Set(counts.map((count) => pastTies(sorted[Math.ceil(count) - 1].step)))];
}

function pastTies(step: number): number {
  return step + marginAt(step);
}

/**
 * The furthest step at which the miss rate among answered rows is shown to be at most epsilon; 0 if
 * there is none. A walk begins at each of the rising `starts`, with an equal part of delta, and stops
 * at its first failure. One that reaches the next start hands its part on.
 */
export function furthestSelectiveStep(
  bids: readonly Bid[],
  starts: readonly number[],
  { epsilon, delta }: SelectiveRates,
): number {
  const sorted = bids.toSorted((a, b) => a.step - b.step);
  let [answered, misses, furthest, level] = [0, 0, 0, 0];
  starts.forEach((start, walk) => {
    const end = starts[walk + 1] ?? LAST_STEP + 1;
    level += delta / starts.length;
    for (let step = start; step < end;) {
      // Rows that tie are answered together, so the test never sees only some of them.
      for (; sorted[answered]?.step <= step; answered++)
        misses += Number(sorted[answered].isMissed);
      if (!(binomialCdf(misses, answered, epsilon) < level)) return void (level = 0);
      step = Math.min(sorted[answered]?.step ?? end, end);
      // Short of the next rows by a margin, so that rounding cannot let them in.
      furthest = Math.max(start, step - 1 - marginAt(step));
    }
  });
  return furthest;
}
