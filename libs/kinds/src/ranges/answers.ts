import { sum } from '@hedgeset/stats';

/** A stretch that an answer names, with both ends included: one value, or such as a month or a decade. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly mass: number;
  /** Only the first digits of an answer that the model might have gone on to give. */
  readonly isUnfinished?: true;
}

/** What a model said of a quantity, in years, days or steps. The masses sum to at most 1. */
export interface Answers {
  readonly kind: 'answers';
  readonly values: readonly Span[];
}

/** Beyond this, the nearest are joined, so that a row's cost has a bound. */
const MOST_DISTINCT = 32;

export const widthOf = ({ from, to }: Span): number => to - from + 1;

/** The distinct answers as columns from 0 to `count - 1`, in order, with masses that sum to 1. */
export function distinctSpans(spans: readonly Span[], origin: number, count: number): Span[] {
  const sorted = spans
    .map(({ from, to, mass }) => ({
      from: Math.max(0, from - origin),
      to: Math.min(count - 1, to - origin),
      mass,
    }))
    .filter(({ from, to, mass }) => from <= to && mass > 0)
    .sort((a, b) => a.from - b.from || a.to - b.to);
  const total = sum(sorted.map(({ mass }) => mass));
  const distinct = joined(sorted, (a, b) => a.from === b.from && a.to === b.to);
  return fewEnough(distinct).map((span) => ({ ...span, mass: span.mass / total }));
}

/** Joins across the narrowest gaps. */
function fewEnough(spans: Span[]): Span[] {
  if (spans.length <= MOST_DISTINCT) return spans;
  const gapBefore = (i: number): number => spans[i].to - spans[i - 1].from;
  const widest = [...spans.keys()].slice(1).sort((a, b) => gapBefore(b) - gapBefore(a) || a - b);
  const kept = new Set(widest.slice(0, MOST_DISTINCT - 1).map((i) => spans[i]));
  return joined(spans, (_, next) => !kept.has(next));
}

function joined(sorted: readonly Span[], belongs: (last: Span, next: Span) => boolean): Span[] {
  const result: Span[] = [];
  for (const span of sorted) {
    const last = result.at(-1);
    if (last === undefined || !belongs(last, span)) result.push(span);
    else
      result[result.length - 1] = {
        from: last.from,
        to: Math.max(last.to, span.to),
        mass: last.mass + span.mass,
      };
  }
  return result;
}
