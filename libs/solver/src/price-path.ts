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

/**
 * A loaded row's path under the price rule from step `from` on, less the stretches where the column
 * `label` is sure to be covered. Low prices are the dearest to solve, so it is traced back from the end.
 */
export function pricePathFor(
  label: number,
  from: number,
  optimiser: Optimiser,
  solve: (step: number) => Selection,
): PathPoint[] {
  const anything = optimiser.anything();
  const labelMass = optimiser.massOf(label);
  let stretch: { from: number; sets: Selection[] } | undefined;
  const probe = (left: PathPoint, right: PathPoint): PathPoint => {
    const step = nextPriceBetween(left, right, labelMass, from);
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
      right.step <= from ||
      // At a lower price a set has no less mass, so it cannot leave out more than this one does.
      anything.mass - right.selection.mass < labelMass ||
      (right.step < labelMass && outbidsAllWithout(labelMass, optimiser, left, right)),
  );
}

/**
 * Where to look between two sets: where they are worth the same. The first sets to be found are often
 * enough, so the dear prices next to "anything" are neared by degrees, from about `telling`.
 */
export function nextPriceBetween(
  left: PathPoint,
  right: PathPoint,
  telling: number,
  least = 0,
): number {
  const byDegrees = left.step === 0 ? Math.floor(Math.min(right.step, telling) / 4) : 0;
  const price = Math.max(crossingPrice(left.selection, right.selection), byDegrees, least);
  return strictlyBetween(price, left, right);
}

/**
 * Whether, all through a gap below the label's price, one of its end sets is worth more than any
 * without the label. Such a set is worth at most what the other leaves that pay their price are.
 */
function outbidsAllWithout(
  labelMass: number,
  optimiser: Optimiser,
  left: PathPoint,
  right: PathPoint,
): boolean {
  const crossing = strictlyBetween(crossingPrice(left.selection, right.selection), left, right);
  // The bound is convex in the price, so the ends and the crossing tell.
  return [crossing, crossing + 1, left.step, right.step].every(
    (price) =>
      (optimiser.worthOfPayingLeaves?.(price) ?? Infinity) - (labelMass - price) <
      Math.max(worthAt(price, left.selection), worthAt(price, right.selection)),
  );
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
