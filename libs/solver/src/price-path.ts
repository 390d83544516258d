import {
  bestOf,
  crossingPrice,
  strictlyBetween,
  tracePathBack,
  worthAt,
  type PathPoint,
} from './path';
import type { Optimiser, Selection } from './row-solver';
import { LAST_STEP } from './units';

/** One search lists a stretch of the path that rises at most so many prices above its chord. */
const MOST_BULGE = 32;
const MOST_SIZES_IN_A_STRETCH = 1024;
/** In units, more than a chord can be off. */
const ROUNDING = 10;

/**
 * A loaded row's path under the price rule from step `from` on, less the stretches where the column
 * `label` is sure to be covered. Low prices are the dearest to solve, so it is traced back from the end.
 */
export function pricePathFor(
  label: number,
  from: number,
  optimiser: Optimiser,
  maxNodes: number,
  solve: (step: number) => Selection,
): PathPoint[] {
  const anything = optimiser.anything();
  const labelMass = optimiser.massOf(label);
  const start = isHeavy(labelMass, optimiser, maxNodes) ? Math.max(from, labelMass + 1) : from;
  let stretch: { from: number; sets: Selection[] } | undefined;
  const probe = (left: PathPoint, right: PathPoint): PathPoint => {
    const nearLabel = left.step === 0 ? Math.floor(Math.min(right.step, labelMass) / 4) : 0;
    const wanted = Math.max(crossingPrice(left.selection, right.selection), start, nearLabel);
    const step = strictlyBetween(wanted, left, right);
    if (left.step > 0 && (stretch === undefined || left.step < stretch.from)) {
      const sets = setsBetween(optimiser, left.selection, right.selection, step);
      stretch = sets && { from: left.step, sets };
    }
    const isListed = stretch !== undefined && left.step >= stretch.from;
    return { step, selection: isListed ? bestOf(stretch!.sets, step) : solve(step) };
  };
  return tracePathBack(
    { step: 0, selection: anything },
    { step: LAST_STEP, selection: solve(LAST_STEP) },
    probe,
    (left, right) =>
      right.step <= start ||
      // At a lower price a set has no less mass, so it cannot leave out more than this one does.
      anything.mass - right.selection.mass < labelMass ||
      (right.step < labelMass && outbidsAllWithout(label, optimiser, left, right)),
  );
}

/** Whether, all through a gap below the label's price, one of its end sets is worth more than any without the label. */
function outbidsAllWithout(
  label: number,
  optimiser: Optimiser,
  left: PathPoint,
  right: PathPoint,
): boolean {
  const crossing = strictlyBetween(crossingPrice(left.selection, right.selection), left, right);
  // The bounds are convex in the price, so the ends and the crossing tell.
  const outbids = (bound: (price: number) => number): boolean =>
    [crossing, crossing + 1, left.step, right.step].every(
      (price) =>
        bound(price) < Math.max(worthAt(price, left.selection), worthAt(price, right.selection)),
    );
  if (!optimiser.worthOfPayingLeaves || !optimiser.bestWorthWithout) return false;
  const labelMass = optimiser.massOf(label);
  if (outbids((price) => optimiser.worthOfPayingLeaves!(price) - (labelMass - price))) return true;

  // Two more solves give a closer bound, which pays where the gap may hide many sets.
  if (left.selection.size - right.selection.size <= MOST_SIZES_IN_A_STRETCH) return false;
  const chord = (atLeft: number, atRight: number) => (price: number) =>
    atLeft + ((atRight - atLeft) * (price - left.step)) / (right.step - left.step) + ROUNDING;
  const [leastAtLeft, leastAtRight] = [left, right].map(
    ({ step, selection }) => worthAt(step, selection) - labelMass,
  );
  if (!outbids(chord(leastAtLeft, leastAtRight))) return false;
  const atLeft = left.step === 0 ? leastAtLeft : optimiser.bestWorthWithout(label, left.step);
  return outbids(chord(atLeft, optimiser.bestWorthWithout(label, right.step)));
}

/**
 * Whether the label beats the weakest node of any full set that misses it, while it pays its price.
 * The k heaviest leaves take up at most k nodes, and the other nodes share the rest of the mass.
 */
function isHeavy(labelMass: number, optimiser: Optimiser, maxNodes: number): boolean {
  let rest = optimiser.anything().mass - labelMass;
  if (labelMass * maxNodes > rest) return true;
  const heavier = optimiser.heaviestMasses?.(maxNodes).filter((mass) => mass > labelMass) ?? [];
  return heavier.some((mass, i) => labelMass * (maxNodes - i - 1) > (rest -= mass));
}

/**
 * By size, every set on the path between two others, if one search finds them quickly.
 * At any price between, each is worth at least the lesser of those two.
 */
function setsBetween(
  optimiser: Optimiser,
  larger: Selection,
  smaller: Selection,
  price: number,
): Selection[] | undefined {
  if (larger.size - smaller.size > MOST_SIZES_IN_A_STRETCH) return undefined;
  const search = optimiser.searchUsedAt?.(price);
  if (search === undefined || search.isPlateau(price)) return undefined;
  const leastWorth = Math.min(worthAt(price, larger), worthAt(price, smaller));
  if (search.bestWorth(price) - leastWorth > MOST_BULGE * price) return undefined;
  return search.frontier({ mostSize: larger.size, leastMass: smaller.mass, price, leastWorth });
}
