import { InputError } from '@hedgeset/errors';
import {
  classScoresFor,
  Grouping,
  kindOf,
  type AnySpace,
  type ClassScores,
  type Evidence,
  type Example,
  type Fitter,
} from '@hedgeset/kinds';
import {
  fitScaling,
  inFull,
  meanOf,
  mlls,
  rescalerFor,
  rowMaker,
  type Rescaling,
  type Scaling,
  type ScoreRow,
} from '@hedgeset/label-shift';
import type { FitOptions } from './fit-recipe';

/** The fitting share is small, so each class's parameters are held near no change. */
const RIDGE = 2;
/** A class estimated as absent may still turn up, and must not be scored out of every set. */
const SHARE_LEFT_UNCORRECTED = 0.05;
const MOST_CLASSES = 100_000;

const FITTING_SHARE = 0.1;
const ROWS_A_CLASS_TO_CORRECT = 200;

/** The target of a label shift, as far as correcting scores for it goes. */
export interface Target {
  readonly grouping: Grouping;
  readonly targetSample: readonly Evidence[];
  readonly suitsCorrection: boolean;
}

export function rescalingFitter(
  space: AnySpace,
  { scaling, priorCorrect }: FitOptions,
  target?: Target,
): Fitter | undefined {
  if (priorCorrect && !target?.targetSample.length) {
    throw new InputError(
      'invalid_option',
      'Correcting the scores for a class mix needs rows from it; give --target.',
    );
  }
  const scales = scaling !== undefined && scaling !== 'none';
  const mayCorrect = priorCorrect ?? target?.suitsCorrection;
  if (!scales && !mayCorrect) return undefined;
  const { classSpace, classes, summary } = kindOf(space);
  if (classSpace === undefined)
    throw new InputError(
      'invalid_option',
      `The space ${summary} has no class scores to scale; leave out --scaling.`,
    );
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
          classScoresFor(classSpace, recipe),
          classes.count,
          corrects ? target : undefined,
        ),
      }),
    };
  };
}

/** Scales the scores to the fitting rows and, given a target, corrects them for its mix. */
function fitRescaling(
  kind: Scaling,
  examples: readonly Example[],
  scoresOf: ClassScores,
  classCount: number,
  target: Target | undefined,
): Rescaling {
  if (classCount > MOST_CLASSES) {
    throw new InputError(
      'limit_exceeded',
      `Scores can be scaled for up to ${MOST_CLASSES} classes, not ${classCount}. Give --scaling none.`,
    );
  }
  if (examples.length === 0) {
    throw new InputError(
      'too_few_rows',
      'No row is left to fit the scaling on. Add rows, or raise --fit-share.',
    );
  }
  const toRow = rowMaker(classCount);
  const rowOf = (evidence: Evidence): ScoreRow => toRow(scoresOf(evidence));
  const scores = examples.map((example) => rowOf(example.scores));
  const labels = examples.map(({ truth }) => truth[0]);
  const rescaling = fitScaling(kind, scores, labels, { ridge: RIDGE });
  if (target === undefined) return rescaling;

  const { grouping } = target;
  const rescale = rescalerFor(rescaling);
  const scaled = (row: ScoreRow): ScoreRow =>
    grouping.isByClass
      ? rescale(row)
      : grouping.probabilities({ kind: 'dense', values: inFull(rescale(row)) });
  const sourcePrior = meanOf(scores.map(scaled)).map((share) => Math.max(share, 1e-15));
  const targetRows = target.targetSample.map((evidence) => scaled(rowOf(evidence)));
  const weights = mlls(targetRows, sourcePrior).map(
    (share, group) =>
      SHARE_LEFT_UNCORRECTED + ((1 - SHARE_LEFT_UNCORRECTED) * share) / sourcePrior[group],
  );
  return {
    ...rescaling,
    bias: rescaling.bias.map((bias, column) => bias + Math.log(weights[grouping.groupOf(column)])),
  };
}
