import type { Source } from './bytes/source';

export const COLUMN_ORDERS = ['names', 'position'] as const;

/** What a file cannot say about itself. Each is needed only when a message asks for it. */
export interface ReadOptions {
  /** A file with one label for each row. */
  readonly labels?: Source;
  /** For text that is neither UTF-8 nor UTF-16, such as "windows-1252". */
  readonly encoding?: string;
  /** Whether a table's first row names its columns. */
  readonly header?: boolean;
  /** Whether score columns are matched to classes by their names or taken as they stand. */
  readonly columnOrder?: (typeof COLUMN_ORDERS)[number];
}
