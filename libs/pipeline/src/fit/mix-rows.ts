// The rows from which a class mix is estimated.
import { kindOf, lazyScoresFor, type Evidence, type Recipe } from '@hedgeset/kinds';
import {
  inFull,
  meanOf,
  rescalerFor,
  rowMaker,
  trimmer,
  type ScoreRow,
  type Scores,
} from '@hedgeset/label-shift';
import { sum } from '@hedgeset/stats';
import type { Target } from '../read/target';
import { MOST_ROWS_KEPT, type TargetHalf } from '../read/target-halves';

/** Rows as the kind has fitted them. A list's tail is spread evenly: it is dear to work out, and tells little of the mix. */
export function fittedRows(recipe: Recipe): (evidence: Evidence) => ScoreRow {
  const { classSpace, classes } = kindOf(recipe.space);
  const unscaled = { ...recipe, rescaling: undefined, mixWeights: undefined };
  const scoresOf = lazyScoresFor(classSpace!, unscaled, false);
  const toRow = rowMaker(classes.count);
  return (evidence) => {
    const scores = scoresOf(evidence);
    if (scores.kind !== 'head') return toRow(scores);
    const { columns, values } = scores;
    const rest = Math.max(0, 1 - sum(values)) / (classes.count - columns.length);
    return toRow({ kind: 'sparse', columns, values, rest });
  };
}

/** Takes fitted rows to the source's probabilities of each group: scaled, and not corrected. */
export function groupRows({ rescaling }: Recipe, target: Target): (row: ScoreRow) => ScoreRow {
  const scale = rescaling ? rescalerFor(rescaling) : (row: ScoreRow): ScoreRow => row;
  const trim = trimmer(target.grouping.ids.length);
  return (row) => trim(byGroup(scale(row), target));
}

export function byGroup(row: ScoreRow, { grouping }: Target): ScoreRow {
  return grouping.isByClass ? row : grouping.probabilities({ kind: 'dense', values: inFull(row) });
}

export interface SourceRow {
  readonly scores: ScoreRow;
  readonly prediction: number;
}

/** Of traffic only the predictions are known, so a row stands as the mean of the source's rows that were predicted alike. */
export function targetRows(
  { sample, counts }: TargetHalf,
  rowOf: (evidence: Evidence) => ScoreRow,
  source: readonly SourceRow[],
): Scores {
  if (counts === undefined) return sample.map(rowOf);
  const alike = Array.from(counts, (): ScoreRow[] => []);
  for (const { scores, prediction } of source) alike[prediction].push(scores);
  const trim = trimmer(counts.length);
  const share = Math.min(1, MOST_ROWS_KEPT / sum(counts));
  let due = 0;
  return alike.flatMap((rows, group) => {
    const given = Math.round(due);
    due += share * counts[group];
    const copies = Math.round(due) - given;
    if (copies === 0) return [];
    const mean = rows.length > 0 ? meanOf(rows) : counts.map((_, k) => Number(k === group));
    return new Array<ScoreRow>(copies).fill(trim(mean));
  });
}
