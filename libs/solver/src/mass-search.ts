import { bracketOf, type Bracket } from './bracket';
import type { Optimiser, PrunedSearch, Selection } from './row-solver';

/**
 * The mass rule for a loaded row, and a `need` above 0. The price rule's quicker solves bracket the
 * answer's size, and a limit on the size then rises from the lower end until a set fits.
 * How it rises changes only the time taken.
 */
export function smallestReaching(optimiser: Optimiser, need: number, maxNodes: number): Selection {
  const bracket = bracketOf(optimiser, need);
  const { enough, leastSize, price } = bracket;
  const isSettled = leastSize >= enough.size;
  if (isSettled && 'nodes' in enough) return enough;
  const search = optimiser.prunedSearch?.();
  const isPlateau = !isSettled && search?.isPlateau(price);
  const exact = isPlateau && meetingTheBound(search!, bracket, maxNodes);
  if (exact) return exact;

  const leastMass = isSettled ? enough.mass : need;
  // A search costs more the higher its limit, and the answer is usually near the lower end.
  let slack =
    isSettled || isPlateau
      ? 0
      : Math.ceil(search ? Math.min(leastSize, enough.size - leastSize) / 8 : leastSize / 4);
  for (; ; slack = 2 * slack + 1) {
    const mostSize = Math.min(leastSize + slack, enough.size);
    // A set that reaches the mass within the size is worth at least so much, and few sets are.
    const leastWorth = leastMass - price * mostSize;
    const [smallest] =
      search?.frontier({ mostSize, leastMass, price, leastWorth }) ??
      optimiser.frontier(mostSize, leastMass);
    if (smallest !== undefined) return smallest;
    if (mostSize === enough.size) throw new Error('The frontier lost a set known to be feasible.');
  }
}

/**
 * Where many leaves tie at the price, so do very many sets, and one likely has the least size and the
 * most mass that the bracket allows. The fewest nodes win such a tie, and are by far the quickest to try.
 */
function meetingTheBound(
  search: PrunedSearch,
  { leastSize: mostSize, price }: Bracket,
  maxNodes: number,
): Selection | undefined {
  const leastWorth = search.bestWorth(price);
  const leastMass = leastWorth + price * mostSize;
  for (let mostNodes = 1; mostNodes < maxNodes; mostNodes++) {
    if (search.bestWorth(price, mostNodes) < leastWorth) continue;
    const [set] = search.frontier({ mostSize, leastMass, price, leastWorth, mostNodes });
    if (set) return set;
  }
  return undefined;
}
