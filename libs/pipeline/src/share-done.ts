/** The last steps count no rows, so running work never shows as finished. */
const NEARLY_ALL = 0.99;

/**
 * How far work on a file has come; it never falls. Rows that stream are done as they are read.
 * Where all are read before any is done, the reading counts as half.
 */
export function shareDone(shareRead: number, rowsDone: number, total?: number): number {
  const share = total ? (1 + rowsDone / total) / 2 : rowsDone > 0 ? shareRead : shareRead / 2;
  return Math.min(NEARLY_ALL, share);
}
