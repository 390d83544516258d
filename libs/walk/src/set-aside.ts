import { shuffled, type Random } from '@hedgeset/stats';

export interface Split<Item> {
  /** Rows for whatever is fitted. The threshold never sees them. */
  readonly fit: Item[];
  readonly rest: Item[];
}

/** Sets a seeded draw of `count` rows aside. Both parts keep their order. */
export function setAside<Item>(items: readonly Item[], count: number, random: Random): Split<Item> {
  const chosen = new Set(shuffled([...items.keys()], random).slice(0, count));
  return {
    fit: items.filter((_, i) => chosen.has(i)),
    rest: items.filter((_, i) => !chosen.has(i)),
  };
}
