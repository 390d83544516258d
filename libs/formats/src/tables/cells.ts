const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;
const MISSING = /^(?:|-?nan|na|n\/a|null|none|#[a-z/0]+[!?]?)$/i;

/** The number in a trimmed cell, or NaN. Takes decimal commas, percentages and typeset minus signs. */
export function numberIn(cell: string): number {
  if (PLAIN_NUMBER.test(cell)) return Number(cell);
  const text = cell.replace('\u2212', '-').replace(',', '.');
  if (PLAIN_NUMBER.test(text)) return Number(text);
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const percent = text.endsWith('%') ? text.slice(0, -1).trimEnd() : '';
  if (!PLAIN_NUMBER.test(percent)) return NaN;
  // Moving the point in the text gives the very double that the fraction would have.
  const [digits, exponent = '0'] = percent.split(/e/i);
  return Number(`${digits}e${Number(exponent) - 2}`);
}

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
  return value === null || value === undefined ? '' : '(a list)';
}
