import { InputError, quote } from '@hedgeset/errors';
import { Grouping, type AnySpace, type Cut, type Evidence } from '@hedgeset/kinds';
import { rowMaker, type Predictions, type ScoreRow, type Source } from '@hedgeset/label-shift';
import { recipeFor, type SetSettings } from '@hedgeset/model';
import { isList, ORIGIN, placeOf, type FileRow } from '@hedgeset/rows';
import type { RowScores } from '@hedgeset/solver';
import { openExamples, targetInputs, type LabelOptions, type Rows } from '@hedgeset/pipeline';

export interface ShiftDataOptions extends Pick<SetSettings, 'space' | 'scoreType'>, LabelOptions {
  /** Labelled rows from the source. */
  readonly rows: Rows;
  /** Rows from the target. Their labels are not used. */
  readonly target: Rows;
  /** Shift between the groups of this cut, and not between classes. */
  readonly shiftGroups?: Cut;
  /** Other classifiers' predictions on the same rows: `scores` holds one column position a classifier. */
  readonly ensemble?: Rows;
  readonly targetEnsemble?: Rows;
}

/** Both samples, in memory, at the level of the groups. */
export interface ShiftData {
  readonly space: AnySpace;
  readonly grouping: Grouping;
  readonly source: Source & { scores: ScoreRow[] };
  readonly target: ScoreRow[];
  /** By class, if they were asked for and the groups are not the classes. */
  readonly targetScores: readonly RowScores[];
  readonly ensemble: readonly Predictions[];
}

export async function readShiftData(
  options: ShiftDataOptions,
  keepsClassScores = false,
): Promise<ShiftData> {
  const recipe = recipeFor({ space: options.space, scoreType: options.scoreType });
  const { space, examples } = await openExamples(options, recipe);
  const grouping = new Grouping(space, options.shiftGroups);
  const toRow = rowMaker(grouping.classCount);
  const rowOf = (evidence: Evidence): ScoreRow =>
    grouping.isByClass ? toRow(grouping.scoresOf(evidence)) : grouping.probabilities(evidence);
  const scores: ScoreRow[] = [];
  const labels: number[] = [];
  for await (const example of examples) {
    scores.push(rowOf(example.scores));
    labels.push(grouping.labelOf(example));
  }
  if (labels.length === 0)
    throw new InputError('too_few_rows', 'The source has no rows; give at least 1 of each class.');
  const target: ScoreRow[] = [];
  const targetScores: RowScores[] = [];
  for await (const input of targetInputs(options.target, { ...recipe, space })) {
    target.push(rowOf(input.scores));
    if (keepsClassScores && !grouping.isByClass) targetScores.push(grouping.scoresOf(input.scores));
  }

  const [onSource, onTarget] = [
    await readVotes(options.ensemble, labels.length, grouping),
    await readVotes(options.targetEnsemble, target.length, grouping),
  ];
  if (onSource.length !== onTarget.length) {
    throw new InputError(
      'invalid_option',
      `The ensemble has ${onSource.length} classifiers on the source and ${onTarget.length} on the target. Give --ensemble and --target-ensemble the same columns.`,
    );
  }
  return {
    space,
    grouping,
    source: { classes: grouping.ids, scores, labels },
    target,
    targetScores,
    ensemble: onSource.map((source, classifier) => ({ source, target: onTarget[classifier] })),
  };
}

/** By classifier, the predicted group of each row. */
async function readVotes(
  rows: Rows | undefined,
  expected: number,
  grouping: Grouping,
): Promise<number[][]> {
  if (rows === undefined) return [];
  let votes: number[][] | undefined;
  let position = 0;
  for await (const row of rows as AsyncIterable<FileRow>) {
    const columns = isList(row?.scores) ? Array.from(row.scores as ArrayLike<unknown>) : [];
    votes ??= columns.map(() => []);
    const isColumn = (value: unknown): value is number =>
      Number.isInteger(value) && Number(value) >= 0 && Number(value) < grouping.classCount;
    if (columns.length === 0 || columns.length !== votes.length || !columns.every(isColumn)) {
      throw new InputError(
        'invalid_scores',
        `${placeOf(row?.[ORIGIN], position)} of the ensemble is ${quote(columns)}. Give each classifier's predicted column, from 0 to ${grouping.classCount - 1}.`,
      );
    }
    columns.forEach((column, classifier) => votes![classifier].push(grouping.groupOf(column)));
    position++;
  }
  if (position === expected) return votes!;
  throw new InputError(
    'invalid_scores',
    `An ensemble has ${position} rows where the scores have ${expected}. Give predictions for the same rows.`,
  );
}
