import { denseScores, type RowScores } from '@hedgeset/solver';

/** Kept where probabilities would lose them: how far each of `values` was scored below the best. */
export interface KeptGaps {
  readonly gaps?: Float64Array;
}

/** How far each of the row's `values` is below the best, in logarithms or on the scale of raw scores. */
export function gapsIn({ gaps, values }: RowScores & KeptGaps): Float64Array {
  if (gaps) return gaps;
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  const found = new Float64Array(values.length);
  for (let i = 0; i < found.length; i++) found[i] = -Math.log(values[i] / most);
  return found;
}

/** The same by column. A class with no chance is infinitely far. */
export function gapsByColumn(scores: RowScores & KeptGaps, count: number): Float64Array {
  if (scores.kind !== 'sparse') return gapsIn(scores);
  if (!scores.gaps) return gapsIn({ kind: 'dense', values: denseScores(scores, count) });
  const gaps = new Float64Array(count).fill(Infinity);
  scores.columns.forEach((column, i) => (gaps[column] = scores.gaps![i]));
  return gaps;
}

const RUNNERS_UP = 4;

/** The scale of these rows: the median gap to the fifth best class, or to the last that has a chance. */
export function usualGap(rows: readonly Float64Array[]): number {
  const reaches = rows.flatMap((gaps) => {
    const behind = gaps.filter((gap) => gap > 0 && gap < Infinity).sort();
    return behind[Math.min(RUNNERS_UP, behind.length) - 1] ?? [];
  });
  return Float64Array.from(reaches).sort()[reaches.length >> 1] ?? 1;
}
