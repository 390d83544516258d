const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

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

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** A score as a number; NaN for a list or an object, which `Number` could throw on. */
export function scoreIn(value: unknown): number {
  return typeof value === 'number' ? value : typeof value === 'string' ? Number(value) : NaN;
}
