import type { TableRecord } from '../tables/delimited-text';

export const MOST_LEADING_ROWS = 10;

/** Where a hierarchy table's header is, perhaps below titles; -1 if no row near the top is one. */
export function findHeader(
  records: readonly TableRecord[],
  isHeader: (record: TableRecord) => boolean,
): number {
  return records.slice(0, MOST_LEADING_ROWS).findIndex(isHeader);
}
