import { InputError } from '@hedgeset/errors';
import {
  fitScaling,
  meanOf,
  mlls,
  rescale,
  type Rescaling,
  type Scaling,
} from '@hedgeset/label-shift';
import { denseScores } from '@hedgeset/solver';
import type { ClassScores } from '../class-scores';
import type { Evidence } from '../rows/evidence-reader';
import type { Example } from '../rows/examples';
import type { ShiftPlan } from '../shift/shift-plan';

/** The fitting share is small, so each class's parameters are held near no change. */
const RIDGE = 2;
/** A class estimated as absent may still turn up, and must not be scored out of every set. */
const SHARE_LEFT_UNCORRECTED = 0.05;
const MOST_CLASSES = 100_000;

/** Scales the scores to the fitting rows and, given a plan, corrects them for the target's mix. */
export function fitRescaling(
  kind: Scaling,
  examples: readonly Example[],
  scoresOf: ClassScores,
  classCount: number,
  plan: ShiftPlan | undefined,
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
  const scores = examples.map((example) => denseScores(scoresOf(example.scores), classCount));
  const rescaling = fitScaling(
    kind,
    scores,
    examples.map(({ truth }) => truth[0]),
    RIDGE,
  );
  if (plan === undefined) return rescaling;

  const { grouping } = plan;
  const scaled = (row: Evidence): Float64Array =>
    grouping.probabilities({
      kind: 'dense',
      values: rescale(denseScores(scoresOf(row), classCount), rescaling),
    });
  const sourcePrior = meanOf(examples.map((example) => scaled(example.scores))).map((share) =>
    Math.max(share, 1e-15),
  );
  const weights = mlls(plan.targetSample.map(scaled), sourcePrior).map(
    (share, group) =>
      SHARE_LEFT_UNCORRECTED + ((1 - SHARE_LEFT_UNCORRECTED) * share) / sourcePrior[group],
  );
  return {
    ...rescaling,
    bias: rescaling.bias.map((bias, column) => bias + Math.log(weights[grouping.groupOf(column)])),
  };
}
