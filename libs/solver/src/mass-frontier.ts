import { bracketOf, type Bracket } from './bracket';
import { crossingPrice, worthAt } from './path';
import type { Extent, Optimiser, PrunedSearch, Selection } from './row-solver';

// The frontier is each set with more mass than every smaller one: the mass rule's path. A plateau is a
// part of it where many leaves have one mass, as in a top-k row, so it has a set for nearly every size.
// The constants here change only the time taken, and mass-frontier.spec.ts holds that to be so.

/** In leaves, how far below a line the frontier is first looked for. */
const SLACK = { underAChord: 2, underAPlateau: 64 };

/** A rough search keeps about so many sets for each leaf's worth of a plateau. */
const GRAINS_A_LEAF = 8;

/** By size, the answer to every need from `leastNeed` to `mostNeed`, and maybe a few more. None is empty. */
export function frontierFor(
  optimiser: Optimiser,
  leastNeed: number,
  mostNeed: number,
  bracket = bracketOf(optimiser, mostNeed),
): Selection[] {
  const leaf = optimiser.bestLeaf();
  if (leaf.mass >= mostNeed) return [leaf];
  const { short, enough, price } = bracket;
  const search = optimiser.prunedSearch?.();
  if (search === undefined) return optimiser.frontier(enough.size, Math.max(leastNeed, 1));
  if (enough.size === 2 && 'nodes' in enough) return [leaf, enough];
  const first = bracketOf(optimiser, leastNeed).short;
  if (short.size <= first.size || !search.isPlateau(price))
    return [leaf, ...stairsBetween(search, first, enough, mostNeed, SLACK.underAChord)];
  // A chord across the corner where a plateau starts would let in far too many sets.
  return [
    leaf,
    ...stairsBetween(search, first, short, mostNeed, SLACK.underAChord),
    ...stairsBetween(search, short, enough, mostNeed, SLACK.underAPlateau),
  ];
}

/** The frontier up to a need, above which, up to `mostNeed`, every answer holds a leaf of this mass. */
export function frontierInDoubt(
  optimiser: Optimiser,
  leafMass: number,
  mostNeed: number,
): { need: number; frontier: Selection[] } {
  // While the other leaves together fall short, the leaf cannot be left out.
  const limit = Math.min(mostNeed, optimiser.anything().mass - leafMass);
  const bracket = bracketOf(optimiser, limit);
  const need = lastDoubtOnPlateau(optimiser, leafMass, limit, bracket);
  return { need, frontier: frontierFor(optimiser, 0, need, need === limit ? bracket : undefined) };
}

/**
 * Lowers the need in doubt without listing a whole plateau; `need` itself is always a right answer.
 *
 * A rough search gives some real sets. For a need between two of their masses, the answer has more
 * mass than the first and at most the size of the second. If that alone makes it worth more than any
 * set without the leaf can be, it holds the leaf.
 */
function lastDoubtOnPlateau(
  optimiser: Optimiser,
  leafMass: number,
  need: number,
  { enough, price }: Bracket,
): number {
  const search = price > 0 ? optimiser.prunedSearch?.() : undefined;
  if (search === undefined || optimiser.worthOfPayingLeaves === undefined) return need;
  const grain = Math.floor(leafMass / price / GRAINS_A_LEAF);
  if (grain < 2 || !search.isPlateau(price)) return need;
  const leastWorth = optimiser.worthOfPayingLeaves(price) - (leafMass - price);
  const stairs = search.frontier({ mostSize: enough.size, leastMass: 0, price, leastWorth, grain });
  let safe = stairs.findIndex(({ mass }) => mass >= need);
  if (safe < 0) return need;
  while (safe > 0 && stairs[safe - 1].mass - price * stairs[safe].size >= leastWorth) safe--;
  return Math.min(need, stairs[safe].mass);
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
