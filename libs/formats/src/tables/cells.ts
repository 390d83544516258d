import { numberIn } from '@hedgeset/rows';

/** Stands in a table for a list or an object. */
export const LIST_CELL = '(a list)';

const MISSING = /^(?:|-?nan|na|n\/a|null|none|#[a-z/0]+[!?]?)$/i;

export function isNumber(cell: string): boolean {
  return !Number.isNaN(numberIn(cell));
}

function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

export function isText(cell: string): boolean {
  return !isNumber(cell) && !isMissing(cell);
}

export function isPlainInteger(cell: string): boolean {
  return /^-?\d+$/.test(cell);
}

/** A number where that is exact, else its digits: rounding would merge 64-bit ids. */
export function exactInteger(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** Unlike `instanceof`, this also knows a date from another realm, such as a test runner's sandbox. */
export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}

/** A typed cell as the text that a CSV file would hold. A number reads back exactly. */
export function cellText(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (isDate(value))
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace('T00:00:00.000Z', '');
  return value === null || value === undefined ? '' : LIST_CELL;
}

export function idIn(cell: string): string | number | undefined {
  if (cell === '') return undefined;
  return /^(?:0|[1-9]\d{0,14})$/.test(cell) ? Number(cell) : cell;
}
