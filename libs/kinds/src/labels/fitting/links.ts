import { InputError, requireNumbers } from '@hedgeset/errors';
import { sum } from '@hedgeset/stats';
import type { List } from './head';

/**
 * How often two classes shared a list. For each class, its neighbours of a higher column in order, as
 * pairs: the gap from the one before, and the count. Gaps keep the file short.
 */
export type Links = readonly (readonly number[])[];

/** Further down a list, classes say little of each other. This also bounds the file's size. */
export const RANKS_LINKED = 6;

export function linksOf(lists: readonly List[], classCount: number): Links {
  const counts = Array.from(
    { length: classCount },
    (): Map<number, number> | undefined => undefined,
  );
  for (const { columns } of lists) {
    const best = columns.slice(0, RANKS_LINKED);
    for (const low of best) {
      for (const high of best) {
        if (high <= low) continue;
        const row = (counts[low] ??= new Map());
        row.set(high, (row.get(high) ?? 0) + 1);
      }
    }
  }
  return counts.map((row, low) =>
    [...(row ?? [])]
      .sort(([a], [b]) => a - b)
      .flatMap(([high, count], i, sorted) => [high - (sorted[i - 1]?.[0] ?? low), count]),
  );
}

export function checkLinks(json: unknown, classCount: number): Links {
  const rows = Array.isArray(json) ? json.map((row) => requireNumbers('links', row)) : [];
  const isSound = (row: number[], low: number): boolean =>
    row.length % 2 === 0 &&
    row.every((value) => Number.isInteger(value) && value > 0) &&
    low + sum(row.filter((_, i) => i % 2 === 0)) < classCount;
  if (rows.length === classCount && rows.every(isSound)) return rows;
  throw new InputError('invalid_model', 'its "links" do not join its classes.');
}

/** A random walk between classes that share lists. */
export class LinkWalk {
  /** By class: the sum of its counts. */
  readonly degrees: Float64Array;
  private readonly starts: Int32Array;
  private readonly neighbours: Uint16Array | Int32Array;
  private readonly counts: Uint16Array | Float32Array;

  constructor(links: Links) {
    const forEachLink = (visit: (from: number, to: number, count: number) => void): void =>
      links.forEach((row, low) => {
        for (let i = 0, high = low; i < row.length; i += 2) {
          visit(low, (high += row[i]), row[i + 1]);
          visit(high, low, row[i + 1]);
        }
      });
    const starts = (this.starts = new Int32Array(links.length + 1));
    let greatest = links.length;
    forEachLink((from, _, count) => {
      starts[from + 1]++;
      greatest = Math.max(greatest, count);
    });
    for (let column = 0; column < links.length; column++) starts[column + 1] += starts[column];
    this.degrees = new Float64Array(links.length);
    const isSmall = greatest < 2 ** 16;
    this.neighbours = new (isSmall ? Uint16Array : Int32Array)(starts[links.length]);
    this.counts = new (isSmall ? Uint16Array : Float32Array)(starts[links.length]);
    const next = starts.slice();
    forEachLink((from, to, count) => {
      this.degrees[from] += count;
      this.neighbours[next[from]] = to;
      this.counts[next[from]++] = count;
    });
  }

  /** Adds to `into` where the masses are after one step. */
  step(masses: Float64Array, into: Float64Array): void {
    for (let from = 0; from < masses.length; from++)
      if (masses[from] !== 0) this.stepFrom(from, masses[from], into);
  }

  stepFrom(from: number, mass: number, into: Float64Array): void {
    const { starts, neighbours, counts } = this;
    const share = mass / this.degrees[from];
    for (let i = starts[from], end = starts[from + 1]; i < end; i++)
      into[neighbours[i]] += share * counts[i];
  }

  /** What one step brings to one class. */
  arriving(masses: Float64Array, to: number): number {
    const { starts, neighbours, counts, degrees } = this;
    let total = 0;
    for (let i = starts[to], end = starts[to + 1]; i < end; i++)
      total += (masses[neighbours[i]] / degrees[neighbours[i]]) * counts[i];
    return total;
  }

  /** By class, over its neighbours: the sum and the greatest of the chance of that step times its worth. */
  gains(worth: Float64Array): { total: Float64Array; most: Float64Array } {
    const { starts, neighbours, counts, degrees } = this;
    const [total, most] = [new Float64Array(worth.length), new Float64Array(worth.length)];
    for (let from = 0; from < worth.length; from++) {
      for (let i = starts[from]; i < starts[from + 1]; i++) {
        const gain = (counts[i] / degrees[from]) * worth[neighbours[i]];
        total[from] += gain;
        most[from] = Math.max(most[from], gain);
      }
    }
    return { total, most };
  }
}
