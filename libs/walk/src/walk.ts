import { marginAt } from './margin';

/**
 * The steps at which a row starts and stops being missed, in turn. Always above 0.
 * With `labels`, the row's loss is a share of that many, and each step adds one to the most missed so far.
 */
export type MissedSpans = readonly number[] & { readonly labels?: number };

/** A statistical test that follows which rows are missed as the walk moves on. */
export interface WalkTest {
  miss(row: number): void;
  cover(row: number): void;
  passes(): boolean;
}

/**
 * Learn-then-test over the exact breakpoints: walks from "anything" towards small sets and returns
 * the step just before the first failure. The test must pass with no row missed.
 *
 * Paths are not nested, so a failure is never stepped over. Within a step, rows that become missed
 * are counted before rows that become covered; the marginal guarantee depends on that.
 */
export function lastPassingStep(
  paths: readonly MissedSpans[],
  test: WalkTest,
  lastStep: number,
): number {
  const rows = paths.map(withMargin);
  const count = rows.reduce((sum, spans) => sum + spans.length, 0);
  const steps = new Float64Array(count);
  const rowOf = new Int32Array(count);
  const isCover = new Uint8Array(count);
  let event = 0;
  rows.forEach((spans, row) =>
    spans.forEach((step, turn) => {
      steps[event] = step;
      rowOf[event] = row;
      isCover[event++] = spans.labels === undefined ? turn % 2 : 0;
    }),
  );
  const order = Array.from(steps.keys()).sort(
    (a, b) => steps[a] - steps[b] || isCover[a] - isCover[b],
  );

  for (let i = 0; i < count; i++) {
    const current = order[i];
    if (isCover[current]) {
      test.cover(rowOf[current]);
      continue;
    }
    test.miss(rowOf[current]);
    const moreMisses =
      i + 1 < count && steps[order[i + 1]] === steps[current] && !isCover[order[i + 1]];
    if (!moreMisses && !test.passes()) return steps[current] - 1;
  }
  return lastStep;
}

/**
 * A row counts as missed a little before and after it is, so that no threshold sits on a tie. Widening
 * each row's spans keeps the proofs; stepping back from the chosen step would not, as sets are not nested.
 */
export function withMargin(spans: MissedSpans): MissedSpans {
  const { labels } = spans;
  const earlier = (step: number): number => step - marginAt(step);
  if (labels !== undefined) return Object.assign(spans.map(earlier), { labels });
  const widened: number[] = [];
  spans.forEach((step, turn) => {
    if (turn % 2 === 1) widened.push(step + marginAt(step));
    else if (earlier(step) <= (widened.at(-1) ?? 0)) widened.pop();
    else widened.push(earlier(step));
  });
  return widened;
}

export function isMissedAt(spans: MissedSpans, step: number): boolean {
  let passed = 0;
  while (passed < spans.length && spans[passed] <= step) passed++;
  return passed % 2 === 1;
}
