import { windowWithin, type Window } from '@hedgeset/walk';

/** A version's rows are taken from its first, or from after one of its two alarms. */
const STARTS = 3;

/** Of the rows from `first` to before `end`, in a stretch that began at `start`. It counts from `first`. */
export function defaultWindow(start: number, first: number, end: number): Window | null {
  const window = windowWithin(first - start, end - start);
  if (window === undefined) return null;
  return { first: start + window.first - first, rows: window.rows, share: window.share / STARTS };
}
