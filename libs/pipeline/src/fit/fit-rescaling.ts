import { InputError } from '@hedgeset/errors';
import {
  classScoresFor,
  kindOf,
  type AnySpace,
  type ClassScores,
  type Evidence,
  type Example,
  type Fitter,
} from '@hedgeset/kinds';
import {
  fitScaling,
  meanOf,
  mlls,
  rescalerFor,
  rowMaker,
  type Rescaling,
  type Scaling,
  type ScoreRow,
} from '@hedgeset/label-shift';
import type { Spec } from '@hedgeset/model';
import type { Target } from '../read/target';
import { byGroup } from './mix-rows';

/** The fitting share is small, so each class's parameters are held near no change. */
const RIDGE = 2;
/** A class estimated as absent may still turn up, and must not be scored out of every set. */
export const SHARE_LEFT_UNCORRECTED = 0.05;
const MOST_CLASSES = 100_000;

const FITTING_SHARE = 0.1;
const ROWS_A_CLASS_TO_CORRECT = 200;
const ROWS_TO_ESTIMATE_A_MIX = 100;

export function rescalingFitter(
  { scores: { scaling, priorCorrect }, population }: Spec,
  space: AnySpace,
  target?: Target,
): Fitter | undefined {
  const scales = scaling !== undefined && scaling !== 'none';
  // The papers' own methods are left as printed.
  const isOurs = population?.shiftMethod === 'region' || population?.shiftMethod === 'robust-wcp';
  const mayCorrect =
    priorCorrect ??
    (isOurs && target!.grouping.isByClass && target!.sample.length >= ROWS_TO_ESTIMATE_A_MIX);
  if (!scales && !mayCorrect) return undefined;
  const { classSpace, classes } = kindOf(space);
  return (total) => {
    const corrects =
      priorCorrect ?? (mayCorrect && total >= ROWS_A_CLASS_TO_CORRECT * classes.count);
    if (!scales && !corrects) return undefined;
    return {
      rows: Math.round(total * FITTING_SHARE),
      run: (examples, recipe) => ({
        rescaling: fitRescaling(
          scaling ?? 'bcts',
          examples,
          classScoresFor(classSpace!, recipe),
          classes.count,
          corrects ? target : undefined,
        ),
      }),
    };
  };
}

export function requireRowsToScale(classCount: number, rows: number): void {
  if (classCount > MOST_CLASSES) {
    throw new InputError(
      'limit_exceeded',
      `Scores can be scaled for up to ${MOST_CLASSES} classes, not ${classCount}. Give --scaling none.`,
    );
  }
  if (rows === 0) {
    throw new InputError(
      'too_few_rows',
      'No row is left to fit the scaling on. Add rows, or raise --fit-share.',
    );
  }
}

/** Scales the scores to the fitting rows and, given a target, corrects them for its mix. */
function fitRescaling(
  kind: Scaling,
  examples: readonly Example[],
  scoresOf: ClassScores,
  classCount: number,
  target: Target | undefined,
): Rescaling {
  requireRowsToScale(classCount, examples.length);
  const toRow = rowMaker(classCount);
  const rowOf = (evidence: Evidence): ScoreRow => toRow(scoresOf(evidence));
  const scores = examples.map((example) => rowOf(example.scores));
  const labels = examples.map(({ truth }) => truth[0]);
  const rescaling = fitScaling(kind, scores, labels, { ridge: RIDGE });
  if (target === undefined) return rescaling;

  const { grouping } = target;
  const rescale = rescalerFor(rescaling);
  const scaled = (row: ScoreRow): ScoreRow => byGroup(rescale(row), target);
  const sourcePrior = meanOf(scores.map(scaled)).map((share) => Math.max(share, 1e-15));
  const targetRows = target.sample.map((evidence) => scaled(rowOf(evidence)));
  const weights = mlls(targetRows, sourcePrior).map(
    (share, group) =>
      SHARE_LEFT_UNCORRECTED + ((1 - SHARE_LEFT_UNCORRECTED) * share) / sourcePrior[group],
  );
  return {
    ...rescaling,
    bias: rescaling.bias.map((bias, column) => bias + Math.log(weights[grouping.groupOf(column)])),
  };
}
