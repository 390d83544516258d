import { InputError } from '@hedgeset/errors';

const MEBIBYTE = 2 ** 20;

/** The longest line, and the largest file of a format that cannot be read a row at a time. */
export const LONGEST_LINE = 64 * MEBIBYTE;
export const LARGEST_WHOLE_FILE = 500 * MEBIBYTE;
export const LARGEST_WORKBOOK = 256 * MEBIBYTE;
export const MOST_WORKBOOK_CELLS = 20_000_000;
export const MOST_VALUES_A_ROW_GROUP = 100_000_000;
export const MOST_COLUMNS = 1_100_000;

/** Real scores shrink 2 to 20 times, one-hot rows about 300 times, and a bomb over 1,000 times. */
export const MOST_EXPANSION = 900;
export const EXPANSION_ALWAYS_ALLOWED = 16 * MEBIBYTE;

export function tooLarge(what: string, limit: number, fix: string): InputError {
  return new InputError(
    'limit_exceeded',
    `${what} is over the limit of ${limit / MEBIBYTE} MiB. ${fix}`,
  );
}
