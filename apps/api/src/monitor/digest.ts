import { createHash } from 'node:crypto';
import { isRecord } from '@hedgeset/errors';

/** The same for the same JSON values, in whatever order a client writes an object's keys. */
export function digestOf({ rows, ...options }: { rows: readonly unknown[] }): string {
  const digest = createHash('sha256');
  for (const value of [options, ...rows])
    digest.update(`${JSON.stringify(value, withSortedKeys)}\n`);
  return digest.digest('hex');
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
