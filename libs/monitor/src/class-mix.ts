import type { Profile } from '@hedgeset/model';
import { sum } from '@hedgeset/stats';

/** The predicted rows in which nothing could be read, and the class whose counts hold them. */
export interface NoEvidenceCounts {
  readonly watchedClass: number;
  readonly rows: number;
  readonly recentRows: number;
}

export interface ClassMix {
  names: readonly string[];
  predictedCounts: readonly number[];
  /** Each class's share of the predictions that the shift alarm compares with. */
  calibrationShares: number[];
  /** Its share of the recent predictions; 0 before the first. */
  recentShares: number[];
  /** The same of the rows in which no answer could be read, which are in no class's figures. */
  noEvidence?: { rows: number; calibrationShare: number; recentShare: number };
}

/**
 * The alarm and `adapt` need every row in some class, by the rule that calibration used, so rows with
 * no evidence fall to one. A reader must not take them for predictions of it, so here they come out.
 */
export function classMix(
  names: readonly string[],
  { predicted, noEvidence: before }: Profile,
  counts: readonly number[],
  recent: readonly number[],
  since: NoEvidenceCounts | undefined,
): ClassMix {
  const shareOf = (part: number, all: number): number => Number((part / (all || 1)).toPrecision(6));
  const [total, recentTotal] = [sum(predicted), sum(recent)];
  const mixOf = (...[calibrated, all, lately]: (readonly number[])[]): ClassMix => ({
    names,
    predictedCounts: all,
    calibrationShares: calibrated.map((rows) => shareOf(rows, total)),
    recentShares: lately.map((rows) => shareOf(rows, recentTotal)),
  });
  const k = (before ?? since)?.watchedClass;
  if (k === undefined) return mixOf(predicted, counts, recent);
  // The profile does not say how many of that class's rows had no evidence, so neither side is split.
  if (before === undefined && predicted[k] > 0)
    return {
      ...mixOf(predicted, counts, recent),
      names: names.with(k, `${names[k]}, or no answer`),
    };

  const { rows = 0, recentRows = 0 } = since ?? {};
  const less = (all: readonly number[], part = 0): number[] =>
    all.with(k, Math.max(0, all[k] - part));
  return {
    ...mixOf(less(predicted, before?.rows), less(counts, rows), less(recent, recentRows)),
    noEvidence: {
      rows,
      calibrationShare: shareOf(before?.rows ?? 0, total),
      recentShare: shareOf(recentRows, recentTotal),
    },
  };
}
