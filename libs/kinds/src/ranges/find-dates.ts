import type * as Chrono from 'chrono-node/en';
import { dayOf, daysIn, MONTHS } from './days';
import { findYears } from './find-years';
import type { Mention, Stretch } from './notation';
import { parser } from './parsers';

export const DATE_PARSER = parser<Pick<typeof Chrono, 'Chrono' | 'casual'>>('chrono');

/** Only what a text itself states is kept, so any day would do. */
const REFERENCE = new Date(Date.UTC(2000, 5, 15));
const MONTH = new RegExp(MONTHS.map((name) => name.slice(0, 3)).join('|'), 'i');
const JOINS = /^\s*(?:[-–—]|to|until|through)\s*$/i;

interface Found extends Mention {
  /** For a date without a year, which the end of its range may supply. */
  readonly inYear?: (year: number) => Stretch | undefined;
  readonly year?: number;
}

const NUMERIC: [RegExp, (parts: number[]) => Mention['readings']][] = [
  [
    /(?<![\d.])(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]\d\d:[\d:.]+(?:Z|[+-][\d:]+)?)?(?!\d)/g,
    ([year, month, day]) => both(daysIn(year, month, day)),
  ],
  [
    /(?<!\d)(\d\d?) ?[-/.] ?(\d\d?) ?[-/.] ?(\d{4})(?: \d\d?:[\d:]+)?(?!\d)/g,
    ([first, second, year]) => [daysIn(year, first, second), daysIn(year, second, first)],
  ],
  [/(?<!\d)(\d{4})[-/](0[1-9]|1[0-2])(?!\d)/g, ([year, month]) => both(daysIn(year, month))],
  [/(?<![\d/])(0?[1-9]|1[0-2])\/(\d{4})(?!\d)/g, ([month, year]) => both(daysIn(year, month))],
];

function both(days: Stretch | undefined): Mention['readings'] {
  return [days, days];
}

/** Every day, month, year and range in a text, in order. An impossible date has no reading. */
export function findDates(text: string): Mention[] {
  const numeric = NUMERIC.flatMap(([pattern, read]) =>
    [...text.matchAll(pattern)].map((match): Found => {
      const parts = match.slice(1).map(Number);
      return {
        text: match[0],
        start: match.index,
        readings: read(parts),
        year: Math.max(...parts),
      };
    }),
  );
  const found = withRanges(text, longest([...numeric, ...withMonthNames(text)]));
  // A year counts on its own only outside these, so an impossible date is not taken for its year.
  let rest = '';
  for (const { start, text: written } of found)
    rest += text.slice(rest.length, start) + '_'.repeat(written.length);
  const years = findYears(rest + text.slice(rest.length)).map(({ from, to, place }) => ({
    text: text.slice(place.start, place.end),
    start: place.start,
    readings: both({ from: dayOf(from, 1, 1), to: dayOf(to, 12, 31) }),
  }));
  return [...found.filter(({ inYear }) => !inYear), ...years].sort((a, b) => a.start - b.start);
}

function withMonthNames(text: string): Found[] {
  if (!MONTH.test(text)) return [];
  const { Chrono, casual } = DATE_PARSER.loaded();
  // Its refiners check dates in the local time zone, and drop months that have no day.
  const results = new Chrono({ parsers: casual.parsers, refiners: [] }).parse(text, REFERENCE);
  return results.flatMap(({ start, end, index, text: written }): Found[] => {
    if (!MONTH.test(written) || !start.isCertain('month')) return [];
    const inYear = (year: number): Stretch | undefined => {
      const [first, last] = [start, end ?? start].map((part) =>
        daysIn(year, part.get('month')!, part.isCertain('day') ? part.get('day')! : undefined),
      );
      return between(first, last);
    };
    const year = start.get('year')!;
    // The century of "3 May 94" would be a guess.
    const hasYear = start.isCertain('year') && written.includes(String(Math.abs(year)));
    const place = { text: written, start: index };
    return [
      hasYear
        ? { ...place, year, readings: both(inYear(year)) }
        : { ...place, inYear, readings: [] },
    ];
  });
}

function between(first?: Stretch, last?: Stretch): Stretch | undefined {
  return first && last && first.from <= last.to ? { from: first.from, to: last.to } : undefined;
}

/** Of those that overlap, one with a year wins, and then the longer. */
function longest(found: Found[]): Found[] {
  const worth = ({ text, inYear }: Found): number => text.length - (inYear ? 1000 : 0);
  const kept: Found[] = [];
  for (const next of found.sort((a, b) => a.start - b.start)) {
    const last = kept.at(-1);
    if (last === undefined || next.start >= last.start + last.text.length) kept.push(next);
    else if (worth(next) > worth(last)) kept[kept.length - 1] = next;
  }
  return kept;
}

function withRanges(text: string, found: Found[]): Found[] {
  const joined: Found[] = [];
  for (const next of found) {
    const last = joined.at(-1);
    const { year } = next;
    if (!last || !year || !JOINS.test(text.slice(last.start + last.text.length, next.start))) {
      joined.push(next);
      continue;
    }
    joined[joined.length - 1] = {
      text: text.slice(last.start, next.start + next.text.length),
      start: last.start,
      readings: next.readings.map((end, i) =>
        last.inYear
          ? (between(last.inYear(year), end) ?? between(last.inYear(year - 1), end))
          : between(last.readings[i], end),
      ),
    };
  }
  return joined;
}
