/** What an exploration is doing. `share` is the part of the sample of `rows` that is done. */
export type ExploreProgress =
  | { readonly stage: 'reading' | 'fitting'; readonly rows: number }
  | { readonly stage: 'measuring'; readonly rows: number; readonly share: number };

export const FIRST_SAMPLE_ROWS = 100;
const MILLISECONDS_A_SAMPLE = 2000;
const GROWTH = { least: 2, most: 32 };
/** A sample this near to all the rows would only put them off. */
const NEARLY_ALL = 0.7;

/** Quick rows grow the sample fast, and slow ones double it. The clock never changes the last sample. */
export function nextSampleRows(rows: number, milliseconds: number, allRows: number): number {
  const affordable = Math.floor(Math.log2(MILLISECONDS_A_SAMPLE / milliseconds));
  return orAll(rows * Math.min(GROWTH.most, Math.max(GROWTH.least, 2 ** affordable)), allRows);
}

export function orAll(rows: number, allRows: number): number {
  return rows >= NEARLY_ALL * allRows ? allRows : rows;
}
