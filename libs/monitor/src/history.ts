/** The feedback of a stretch of time. The counts are its own, and not running totals. */
export interface FeedbackPoint {
  /** When its last row came, as ISO text. */
  readonly at: string;
  readonly rows: number;
  readonly answered: number;
  readonly covered: number;
}

const MOST_POINTS = 60;
/** The oldest points grow to about this many times the rows of the newest. */
const COARSENING = 10;

/** Adds a point. Past the bound, the two neighbours that are smallest for their age become one. */
export function withPoint(
  history: readonly FeedbackPoint[],
  point: FeedbackPoint,
): FeedbackPoint[] {
  // Replicas' clocks may differ a little.
  const lastAt = history.at(-1)?.at ?? '';
  const points = [...history, { ...point, at: point.at > lastAt ? point.at : lastAt }];
  if (points.length <= MOST_POINTS) return points;

  let age = points.reduce((total, { rows }) => total + rows, 0) / COARSENING;
  let [best, leastCost] = [0, Infinity];
  for (let i = points.length - 2; i >= 0; i--) {
    const cost = (points[i].rows + points[i + 1].rows) / age;
    if (cost <= leastCost) [best, leastCost] = [i, cost];
    age += points[i + 1].rows;
  }
  const [earlier, later] = points.slice(best);
  points.splice(best, 2, {
    at: later.at,
    rows: earlier.rows + later.rows,
    answered: earlier.answered + later.answered,
    covered: earlier.covered + later.covered,
  });
  return points;
}
