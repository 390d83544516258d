import { requireRate } from '@hedgeset/errors';
import { shuffled, type Random } from '@hedgeset/stats';

export interface Split<Item> {
  /** Rows for whatever is fitted. The threshold never sees them. */
  readonly fit: Item[];
  readonly rest: Item[];
}

/** Sets a seeded share of the rows aside. Both parts keep their order. */
export function setAside<Item>(items: readonly Item[], share: number, random: Random): Split<Item> {
  const count = Math.round(items.length * requireRate('fitShare', share));
  const chosen = new Set(shuffled([...items.keys()], random).slice(0, count));
  return {
    fit: items.filter((_, i) => chosen.has(i)),
    rest: items.filter((_, i) => !chosen.has(i)),
  };
}
