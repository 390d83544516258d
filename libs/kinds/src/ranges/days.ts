import type { Stretch } from './notation';

const DAY = 86_400_000;
export const MONTHS =
  'January February March April May June July August September October November December'.split(
    ' ',
  );

/** Days since 1970-01-01. A month or day past its end runs on into the next. */
export function dayOf(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / DAY;
}

export function partsOf(days: number): [year: number, month: number, day: number] {
  const date = new Date(days * DAY);
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
}

/** A day, or without one its month. Nothing if the calendar has none such. */
export function daysIn(year: number, month: number, day?: number): Stretch | undefined {
  const [from, to] = [dayOf(year, month, 1), dayOf(year, month + 1, 0)];
  if (!(month >= 1 && month <= 12)) return undefined;
  if (day === undefined) return { from, to };
  const at = from + day - 1;
  return at >= from && at <= to ? { from: at, to: at } : undefined;
}

/** In UTC, so that no time zone matters. */
export function dayOfDate(date: Date): number {
  return Math.floor(date.getTime() / DAY);
}

export function isoOf(days: number): string {
  return new Date(days * DAY).toISOString().slice(0, 10);
}

export function dayOfIso(text: unknown): number | undefined {
  const match = typeof text === 'string' && /^(\d{4})-(\d\d)-(\d\d)$/.exec(text);
  return match ? daysIn(+match[1], +match[2], +match[3])?.from : undefined;
}

/** "14–21 July 1861", "March 1994" or "1985". */
export function nameOfDays(from: number, to: number): string {
  const [first, last] = [partsOf(from), partsOf(to)];
  const areMonths = first[2] === 1 && partsOf(to + 1)[2] === 1;
  const precision = !areMonths ? 3 : first[1] === 1 && last[1] === 12 ? 1 : 2;
  const words = ([year, month, day]: number[], start: number): string =>
    [year, MONTHS[month - 1], day].slice(start, precision).reverse().join(' ');
  const shared = first.findIndex((part, i) => part !== last[i]);
  if (shared < 0 || shared >= precision) return words(last, 0);
  const opening = words(first, shared);
  return `${opening}${opening.includes(' ') ? ' – ' : '–'}${words(last, 0)}`;
}

/** The nearest first day of a year or a month, where that is within about `slack` days. */
export function roundDay(days: number, slack: number): number {
  if (slack >= 180) return dayOf(partsOf(days + 182)[0], 1, 1);
  if (slack < 15) return days;
  const [year, month] = partsOf(days + 15);
  return dayOf(year, month, 1);
}
