import { LAST_STEP } from '@hedgeset/solver';
import { randomIndex, type Random } from '@hedgeset/stats';
import type { MissedSpans } from '../walk';

/** The hard end of a class's scores is what its threshold depends on. */
const QUANTILES = [0.1, 0.2, 0.3, 0.4, 0.5];
const ROWS_TO_PLACE_A_CLASS = 5;
/** How many times the fewest possible rows a cluster should have. */
const ROOM_A_CLUSTER = 15;

/**
 * Each class's cluster, by k-means on the quantiles of its scores' ranks. Classes too rare to place
 * share one more. `room` is the most clusters that the remaining rows could calibrate.
 */
export function clusterClasses(
  byClass: ReadonlyMap<number, readonly MissedSpans[]>,
  classCount: number,
  room: number,
  random: Random,
): number[] {
  const { kmeans } = require('ml-kmeans') as typeof import('ml-kmeans');
  const firstMiss = (spans: MissedSpans): number => spans[0] ?? LAST_STEP + 1;
  const rankOf = new Map(
    [...byClass.values()]
      .flat()
      .map(firstMiss)
      .sort((a, b) => a - b)
      .map((step, rank) => [step, rank]),
  );
  const placed = [...byClass].filter(([, rows]) => rows.length >= ROWS_TO_PLACE_A_CLASS);
  const points = placed.map(([, rows]) => {
    const ranks = rows.map((spans) => rankOf.get(firstMiss(spans))!).sort((a, b) => a - b);
    return QUANTILES.map((quantile) => ranks[Math.floor(quantile * ranks.length)]);
  });
  const count = Math.max(
    1,
    Math.min(Math.floor(room / ROOM_A_CLUSTER), Math.floor(new Set(points.map(String)).size / 2)),
  );
  const found =
    count > 1
      ? kmeans(points, count, { seed: randomIndex(2 ** 31, random) }).clusters
      : points.map(() => 0);
  const clusters = new Array<number>(classCount).fill(count);
  placed.forEach(([column], i) => (clusters[column] = found[i]));
  return clusters;
}
