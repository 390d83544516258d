import type { Ranges } from '@hedgeset/dag';

/**
 * The price rule on intervals. A best interval starts and ends on a run of paying positions, so this
 * scans the runs backwards with the node budget, in O(runs * budget). Ties go to the larger set, then
 * to fewer intervals, then to the one that starts first and ends first.
 */
export class IntervalPrice {
  /** Value, size and interval count, by budget: with no interval open, and with one open. */
  private readonly closed: Float64Array;
  private readonly open: Float64Array;
  private decisions = new Uint8Array(0);

  constructor(private readonly maxNodes: number) {
    this.closed = new Float64Array(3 * (maxNodes + 1));
    this.open = new Float64Array(3 * (maxNodes + 1));
  }

  /** `before` and `sizeBefore` are the running sums of the positions' masses and sizes. */
  best(
    runs: Ranges,
    price: number,
    before: ArrayLike<number>,
    sizeBefore: ArrayLike<number>,
  ): Ranges {
    const { closed, open, maxNodes } = this;
    const runCount = runs.length / 2;
    if (runCount <= 1) return runs;
    if (this.decisions.length < runCount * maxNodes) {
      this.decisions = new Uint8Array(2 * runCount * maxNodes);
    }
    const { decisions } = this;
    for (let cell = 0; cell < closed.length; cell++) closed[cell] = 0;

    for (let run = runCount - 1; run >= 0; run--) {
      const from = runs[2 * run];
      const to = runs[2 * run + 1];
      const isLast = run === runCount - 1;
      const gapEnd = isLast ? to : runs[2 * run + 2];
      const gapSize = sizeBefore[gapEnd] - sizeBefore[to];
      const runSize = sizeBefore[to] - sizeBefore[from];
      const gapValue = before[gapEnd] - before[to] - price * gapSize;
      const runValue = before[to] - before[from] - price * runSize;
      // Downwards, so that `closed` one lower still describes the runs after this one.
      for (let k = maxNodes, at = 3 * k; k >= 1; k--, at -= 3) {
        const bridges =
          !isLast &&
          (open[at] + gapValue - closed[at - 3] ||
            open[at + 1] + gapSize - closed[at - 2] ||
            closed[at - 1] + 1 - open[at + 2]) > 0;
        open[at] = runValue + (bridges ? open[at] + gapValue : closed[at - 3]);
        open[at + 1] = runSize + (bridges ? open[at + 1] + gapSize : closed[at - 2]);
        open[at + 2] = bridges ? open[at + 2] : closed[at - 1] + 1;
        const starts =
          (open[at] - closed[at] ||
            open[at + 1] - closed[at + 1] ||
            closed[at + 2] - open[at + 2]) >= 0;
        if (starts) for (let i = at; i < at + 3; i++) closed[i] = open[i];
        decisions[run * maxNodes + k - 1] = (starts ? STARTS : 0) | (bridges ? BRIDGES : 0);
      }
    }

    const chosen: number[] = [];
    for (let run = 0, k = maxNodes; run < runCount && k > 0; run++) {
      if (!(decisions[run * maxNodes + k - 1] & STARTS)) continue;
      chosen.push(runs[2 * run]);
      while (decisions[run * maxNodes + k - 1] & BRIDGES) run++;
      chosen.push(runs[2 * run + 1]);
      k--;
    }
    return chosen;
  }
}

const STARTS = 1;
const BRIDGES = 2;
