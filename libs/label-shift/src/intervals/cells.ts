import { betaQuantile, clopperPearson, normalise, sum, type Interval } from '@hedgeset/stats';
import { labelCountsOf, type Confusion } from '../confusion';

/** Intervals on every entry of the system `joint * weights = predicted`. */
export interface Cells {
  readonly classes: readonly string[];
  /** By prediction and then label. */
  readonly joint: readonly (readonly Interval[])[];
  readonly predicted: readonly Interval[];
  /** Where the source's class shares are known exactly, the weights average to 1 over them. */
  readonly sourceShares?: Float64Array;
}

/** Each of the K² + K intervals gets an equal part of `delta`. */
function levelFor({ classes }: Confusion, delta: number): number {
  return delta / (classes.length * (classes.length + 1));
}

/** Most cells hold one of a few small counts. */
function exactIntervals(level: number): (count: number, trials: number) => Interval {
  const known = new Map<string, Interval>();
  return (count, trials) => {
    const key = `${count}/${trials}`;
    if (!known.has(key)) known.set(key, clopperPearson(count, trials, level));
    return known.get(key)!;
  };
}

function cellsBy(
  confusion: Confusion,
  interval: (count: number, total: number) => Interval,
): Cells {
  const sourceTotal = sum(confusion.source.map(sum));
  const targetTotal = sum(confusion.target);
  return {
    classes: confusion.classes,
    joint: confusion.source.map((row) => Array.from(row, (count) => interval(count, sourceTotal))),
    predicted: Array.from(confusion.target, (count) => interval(count, targetTotal)),
  };
}

/** Si et al.'s Clopper–Pearson cells. All hold together with probability at least `1 - delta`. */
export function jointCells(confusion: Confusion, delta: number): Cells {
  return cellsBy(confusion, exactIntervals(levelFor(confusion, delta)));
}

/**
 * Cells for the weights against the source's own class counts, not the rates they were drawn at.
 * Only the predictions within each class are then uncertain, so the diagonal is much tighter.
 */
export function conditionalCells(confusion: Confusion, delta: number): Cells {
  const interval = exactIntervals(levelFor(confusion, delta));
  const counts = labelCountsOf(confusion);
  const sourceShares = normalise(counts);
  const targetRows = sum(confusion.target);
  const scaled = (count: number, label: number): Interval => {
    const [low, high] = interval(count, counts[label]);
    return [low * sourceShares[label], high * sourceShares[label]];
  };
  return {
    classes: confusion.classes,
    joint: confusion.source.map((row) => Array.from(row, scaled)),
    predicted: Array.from(confusion.target, (count) => interval(count, targetRows)),
    sourceShares,
  };
}

/** EBMaC's credible intervals from the beta marginals of a Dirichlet posterior. They carry no guarantee. */
export function credibleCells(posterior: Confusion, delta: number): Cells {
  const level = levelFor(posterior, delta);
  return cellsBy(posterior, (alpha, total) => {
    const beta = total - alpha;
    if (beta <= 0) return [1, 1];
    // A density that peaks at an end gets a one-sided interval.
    const tail = alpha > 1 && beta > 1 ? level / 2 : level;
    return [
      alpha > 1 ? betaQuantile(tail, alpha, beta) : 0,
      beta > 1 ? 1 - betaQuantile(tail, beta, alpha) : 1,
    ];
  });
}
