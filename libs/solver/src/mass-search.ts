import { crossingPrice, worthAt } from './path';
import type { Extent, Optimiser, PrunedSearch, Selection } from './row-solver';

/** What the price rule says of the smallest set that reaches a mass. */
interface Bracket {
  /** Two sets that are each the best at some price: one that falls short, and one that reaches it. */
  readonly short: Extent;
  readonly enough: Extent | Selection;
  readonly leastSize: number;
  /** The last price that was tried, at which both are as a rule the best. */
  readonly price: number;
}

/** In leaves, how far below a line the frontier is first looked for. */
const SLACK = { underAChord: 2, underAPlateau: 64 };

/** A rough search keeps about so many sets for each leaf's worth of a plateau. */
const GRAINS_A_LEAF = 8;

/** The mass rule for a loaded row, by way of the price rule's quicker solves. */
export class MassSearch {
  constructor(
    private readonly optimiser: Optimiser,
    private readonly maxNodes: number,
  ) {}

  /** `need` is above 0. */
  smallestReaching(need: number): Selection {
    const bracket = this.bracket(need);
    const { enough, leastSize } = bracket;
    if (leastSize >= enough.size && 'nodes' in enough) return enough;
    const pruned = this.optimiser.prunedSearch?.();
    const smallest = pruned ? this.searchPruned(pruned, need, bracket) : this.search(need, bracket);
    if (smallest === undefined) throw new Error('The frontier lost a set known to be feasible.');
    return smallest;
  }

  /** By size, the answer to every need from `leastNeed` to `mostNeed`, and maybe a few more. None is empty. */
  frontierFor(leastNeed: number, mostNeed: number, bracket = this.bracket(mostNeed)): Selection[] {
    const leaf = this.optimiser.bestLeaf();
    if (leaf.mass >= mostNeed) return [leaf];
    const { short, enough, price } = bracket;
    const pruned = this.optimiser.prunedSearch?.();
    if (pruned === undefined) return this.optimiser.frontier(enough.size, Math.max(leastNeed, 1));
    if (enough.size === 2 && 'nodes' in enough) return [leaf, enough];
    const first = this.bracket(leastNeed).short;
    if (short.size <= first.size || !pruned.isPlateau(price))
      return [leaf, ...stairsBetween(pruned, first, enough, mostNeed, SLACK.underAChord)];
    // A plateau has a set for nearly every size, so it is searched along its own line.
    return [
      leaf,
      ...stairsBetween(pruned, first, short, mostNeed, SLACK.underAChord),
      ...stairsBetween(pruned, short, enough, mostNeed, SLACK.underAPlateau),
    ];
  }

  /** The frontier up to a need, above which, up to `mostNeed`, every answer holds a leaf of this mass. */
  frontierInDoubt(leafMass: number, mostNeed: number): { need: number; frontier: Selection[] } {
    // While the other leaves together fall short, the leaf cannot be left out.
    const limit = Math.min(mostNeed, this.optimiser.anything().mass - leafMass);
    const bracket = this.bracket(limit);
    const need = this.lastDoubtOnPlateau(leafMass, limit, bracket);
    return { need, frontier: this.frontierFor(0, need, need === limit ? bracket : undefined) };
  }

  private lastDoubtOnPlateau(leafMass: number, need: number, { enough, price }: Bracket): number {
    const { optimiser } = this;
    const search = price > 0 ? optimiser.prunedSearch?.() : undefined;
    if (search === undefined || optimiser.worthOfPayingLeaves === undefined) return need;
    const grain = Math.floor(leafMass / price / GRAINS_A_LEAF);
    if (grain < 2 || !search.isPlateau(price)) return need;
    // A plateau has a set for nearly every size, but a few are enough to beat all that lack the leaf.
    const leastWorth = optimiser.worthOfPayingLeaves(price) - (leafMass - price);
    const stairs = search.frontier({
      mostSize: enough.size,
      leastMass: 0,
      price,
      leastWorth,
      grain,
    });
    let safe = stairs.findIndex(({ mass }) => mass >= need);
    if (safe < 0) return need;
    while (safe > 0 && stairs[safe - 1].mass - price * stairs[safe].size >= leastWorth) safe--;
    return Math.min(need, stairs[safe].mass);
  }

  /**
   * Each price gives a set that may be enough, and a line that no set's mass can rise above.
   * Often the two meet, and the search is over.
   */
  private bracket(need: number): Bracket {
    let short: Extent = this.optimiser.bestLeaf();
    if (short.mass >= need) return { short, enough: short, leastSize: 1, price: 0 };
    let enough: Extent = this.optimiser.anything();
    let leastSize = 2;
    let price = 0;
    while (leastSize < enough.size) {
      price = crossingPrice(enough, short);
      if (price === 0) break;
      const best = this.optimiser.extentAt?.(price) ?? this.optimiser.bestAtPrice(price);
      leastSize = Math.max(leastSize, best.size + Math.ceil((need - best.mass) / price));
      if (best.size <= short.size || best.size >= enough.size) break;
      if (best.mass >= need) enough = best;
      else short = best;
    }
    return { short, enough, leastSize, price };
  }

  /** The cost grows with the square of the size limit, and the answer is usually near the bound. */
  private search(need: number, { enough, leastSize }: Bracket): Selection | undefined {
    for (let limit = Math.ceil(leastSize * 1.25); ; limit *= 2) {
      const [smallest] = this.optimiser.frontier(Math.min(limit, enough.size), need);
      if (smallest !== undefined || limit >= enough.size) return smallest;
    }
  }

  /** A set that reaches the need within a size is worth at least so much, and few sets are. */
  private searchPruned(
    search: PrunedSearch,
    need: number,
    { enough, leastSize, price }: Bracket,
  ): Selection | undefined {
    const first = (
      mostSize: number,
      leastMass: number,
      mostNodes?: number,
    ): Selection | undefined => {
      const leastWorth = leastMass - price * mostSize;
      return search.frontier({ mostSize, leastMass, price, leastWorth, mostNodes })[0];
    };
    if (leastSize >= enough.size) return first(enough.size, enough.mass);
    let slack = Math.ceil(Math.min(leastSize, enough.size - leastSize) / 8);
    if (search.isPlateau(price)) {
      // Some set likely meets the bound exactly. Then the fewest nodes win, and are quickest to try.
      const worth = search.bestWorth(price);
      for (let nodes = 1; nodes < this.maxNodes; nodes++) {
        if (search.bestWorth(price, nodes) < worth) continue;
        const exact = first(leastSize, worth + price * leastSize, nodes);
        if (exact) return exact;
      }
      slack = 0;
    }
    for (; ; slack = 2 * slack + 1) {
      const smallest = first(Math.min(leastSize + slack, enough.size), need);
      if (smallest !== undefined || leastSize + slack >= enough.size) return smallest;
    }
  }
}

/**
 * The frontier after one of its sets, up to another or to the first with `mostNeed`. A search finds the
 * sets near the line between the two. Any other would lie above a corner of their stairs, so it goes
 * on until it has searched down to the lowest corner.
 */
function stairsBetween(
  search: PrunedSearch,
  short: Extent,
  enough: Extent,
  mostNeed: number,
  slack: number,
): Selection[] {
  const price = crossingPrice(enough, short);
  const sizeOnLine = short.size + Math.ceil((mostNeed - short.mass) / price);
  let mostSize = Math.min(enough.size, sizeOnLine + slack);
  let leastWorth = worthAt(price, short) - price * Math.min(slack, enough.size - short.size - 1);
  for (;;) {
    const stairs = search.frontier({ mostSize, leastMass: short.mass + 1, price, leastWorth });
    const last = stairs.findIndex(({ mass }) => mass >= mostNeed);
    if (last >= 0) stairs.length = last + 1;
    else if (mostSize < enough.size) {
      mostSize = enough.size;
      continue;
    }
    let lowestCorner = Infinity;
    let below = short;
    for (const set of stairs) {
      lowestCorner = Math.min(lowestCorner, below.mass + 1 - price * (set.size - 1));
      below = set;
    }
    if (lowestCorner >= leastWorth) return stairs;
    mostSize = below.size;
    leastWorth = lowestCorner;
  }
}
