import { countsOf, type WeightBox, type WeightRegion } from '@hedgeset/label-shift';
import { binomialCdf, klDivergence, type Random } from '@hedgeset/stats';
import type { WalkTest } from '../walk';

/**
 * Passes while `accepts(greatest(base + misses by class))`, for an `accepts` that holds up to some
 * value. The program is solved only when a running upper bound on its value is no longer accepted.
 */
function worstCaseTest(
  region: WeightRegion,
  labels: ArrayLike<number>,
  base: Float64Array,
  accepts: (worst: number) => boolean,
): WalkTest {
  const gains = base.slice();
  let bound = region.greatest(gains);
  return {
    miss(row) {
      gains[labels[row]]++;
      bound += region.box.upper[labels[row]];
    },
    cover(row) {
      gains[labels[row]]--;
      bound -= region.box.lower[labels[row]];
    },
    passes: () => accepts(bound) || accepts((bound = region.greatest(gains))),
  };
}

/** The Chernoff bound on the worst weighted miss rate, where no weight is above `bound`. */
export function chernoffTest(
  region: WeightRegion,
  bound: number,
  labels: ArrayLike<number>,
  { epsilon, delta }: { epsilon: number; delta: number },
): WalkTest {
  const rows = labels.length;
  const coin = (rate: number): number[] => [rate / bound, 1 - rate / bound];
  return worstCaseTest(
    region,
    labels,
    region.box.lower.map(() => 0),
    (worst) => {
      const rate = Math.max(0, worst / rows);
      return rate < epsilon && rows * klDivergence(coin(rate), coin(epsilon)) >= -Math.log(delta);
    },
  );
}

/**
 * Weighted conformal prediction for every weight vector in the region: the missed rows and a new row
 * of the greatest weight may hold at most `alpha` of all the weight.
 */
export function weightedQuantileTest(
  region: WeightRegion,
  bound: number,
  labels: ArrayLike<number>,
  alpha: number,
): WalkTest {
  const allowance = countsOf(labels, region.box.lower.length).map((count) => -alpha * count);
  return worstCaseTest(region, labels, allowance, (worst) => worst + (1 - alpha) * bound <= 0);
}

/**
 * Si et al.'s rejection sampling. A row is kept when its draw is at most `weight / bound` (the paper
 * prints the reverse). In the worst case a missed row has the upper weight and a covered row the lower.
 */
export function rejectionTest(
  { lower, upper }: WeightBox,
  bound: number,
  labels: ArrayLike<number>,
  { epsilon, delta }: { epsilon: number; delta: number },
  random: Random,
): WalkTest {
  const draws = Float64Array.from(labels, () => bound * (1 - random()));
  const keptIfMissed = (row: number): number => Number(draws[row] <= upper[labels[row]]);
  const keptIfCovered = (row: number): number => Number(draws[row] <= lower[labels[row]]);
  let misses = 0;
  let covers = draws.reduce((count, _, row) => count + keptIfCovered(row), 0);
  const move = (row: number, direction: number): void => {
    misses += direction * keptIfMissed(row);
    covers -= direction * keptIfCovered(row);
  };
  return {
    miss: (row) => move(row, 1),
    cover: (row) => move(row, -1),
    passes: () => binomialCdf(misses, misses + covers, epsilon) < delta,
  };
}
