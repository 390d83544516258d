import { crossingPrice } from './path';
import type { Extent, Optimiser, Selection } from './row-solver';

/** What the price rule says of the smallest set that reaches a mass. */
export interface Bracket {
  /** Two sets that are each the best at some price: one that falls short, and one that reaches it. */
  readonly short: Extent;
  readonly enough: Extent | Selection;
  /** No smaller set reaches it. */
  readonly leastSize: number;
  /** The last price that was tried, at which both are as a rule the best. */
  readonly price: number;
}

/**
 * Each price gives a set that may be enough, and a line that no set's mass can rise above.
 * Often the two meet, and the search is over.
 */
export function bracketOf(optimiser: Optimiser, need: number): Bracket {
  let short: Extent = optimiser.bestLeaf();
  if (short.mass >= need) return { short, enough: short, leastSize: 1, price: 0 };
  let enough: Extent = optimiser.anything();
  let leastSize = 2;
  let price = 0;
  while (leastSize < enough.size) {
    price = crossingPrice(enough, short);
    if (price === 0) break;
    const best = optimiser.extentAt?.(price) ?? optimiser.bestAtPrice(price);
    leastSize = Math.max(leastSize, best.size + Math.ceil((need - best.mass) / price));
    if (best.size <= short.size || best.size >= enough.size) break;
    if (best.mass >= need) enough = best;
    else short = best;
  }
  return { short, enough, leastSize, price };
}
