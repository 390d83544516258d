import { isRecord } from '@hedgeset/errors';
import { exactInteger } from './cells';

/** A date where that is exact; else text, since a date stops at milliseconds. */
function timestamp(ticks: bigint, extraDigits: number): Date | string {
  const perMillisecond = 10n ** BigInt(extraDigits);
  const rest = ((ticks % perMillisecond) + perMillisecond) % perMillisecond;
  const date = new Date(Number((ticks - rest) / perMillisecond));
  if (rest === 0n || Number.isNaN(date.getTime())) return date;
  return date.toISOString().replace('Z', `${String(rest).padStart(extraDigits, '0')}Z`);
}

export const EXACT_TIMESTAMPS = {
  timestampFromMicroseconds: (ticks: bigint): Date | string => timestamp(ticks, 3),
  timestampFromNanoseconds: (ticks: bigint): Date | string => timestamp(ticks, 6),
};

/** A decimal without a fraction, which is stored as an integer or as its bytes, highest first. */
export function wholeDecimal(stored: unknown): unknown {
  if (!(stored instanceof Uint8Array)) return withoutBigInts(stored);
  const unsigned = stored.reduce((sum, byte) => (sum << 8n) + BigInt(byte), 0n);
  return exactInteger(BigInt.asIntN(8 * stored.length, unsigned));
}

export function withoutBigInts(value: unknown): unknown {
  if (typeof value === 'bigint') return exactInteger(value);
  if (Array.isArray(value) || value instanceof BigInt64Array)
    return Array.from(value as ArrayLike<unknown>, withoutBigInts);
  if (!isRecord(value) || value instanceof Date) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, withoutBigInts(item)]),
  );
}
