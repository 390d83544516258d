import { clopperPearson } from '@hedgeset/stats';
import type { Coverage, Slice } from './evaluation';

const INTERVAL_ALPHA = 0.05;

export class Tally {
  rows = 0;
  covered = 0;
  size = 0;
  /** These are not among the `rows`. */
  abstained = 0;

  add(rows: number, covered: number, size: number): void {
    this.rows += rows;
    this.covered += covered;
    this.size += size;
  }

  get answeredShare(): number {
    return this.rows / (this.rows + this.abstained);
  }

  get coverage(): Coverage {
    const { rows, covered, size } = this;
    return {
      rows,
      coverage: meanOver(rows, covered),
      coverageInterval: clopperPearson(covered, rows, INTERVAL_ALPHA),
      meanSize: meanOver(rows, size),
    };
  }
}

export class Tallies<Key extends string | number> extends Map<Key, Tally> {
  of(key: Key): Tally {
    let tally = this.get(key);
    if (tally === undefined) this.set(key, (tally = new Tally()));
    return tally;
  }

  /** Counts a row once under each of `keys`, and as covered only under those that are `held`. */
  addEach(keys: readonly Key[], held: readonly Key[], size: number): void {
    if (keys.length === 1) return this.of(keys[0]).add(1, Number(held.includes(keys[0])), size);
    const covered = new Set(held);
    for (const key of new Set(keys)) this.of(key).add(1, Number(covered.has(key)), size);
  }

  /** Those that have an answered row. */
  sorted(): [Key, Tally][] {
    return [...this].filter(([, { rows }]) => rows > 0).sort(([a], [b]) => (a < b ? -1 : 1));
  }

  merged(keyOf: (key: Key) => number): Tallies<number> {
    const merged = new Tallies<number>();
    for (const [key, { rows, covered, size }] of this)
      merged.of(keyOf(key)).add(rows, covered, size);
    return merged;
  }

  slices(idOf: (key: Key) => string, nameFor: (id: string) => string = (id) => id): Slice[] {
    return this.sorted().map(([key, tally]) => ({
      id: idOf(key),
      name: nameFor(idOf(key)),
      ...tally.coverage,
    }));
  }
}

/** Null over no rows, which only a model that abstains can have. Release 1's types say that it is a number. */
export function meanOver(rows: number, total: number): number {
  return (rows > 0 ? total / rows : null) as number;
}
