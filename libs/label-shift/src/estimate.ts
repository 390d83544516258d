import { dot, normalise } from '@hedgeset/stats';
import {
  confusionOf,
  hardConfusion,
  momentsOf,
  softConfusion,
  type Predictions,
} from './confusion';
import type { OnShare } from './descend';
import { modeOf, posteriorOf } from './empirical-bayes';
import { mapls, mlls } from './estimators/em';
import { fmapls, type FmaplsOptions } from './estimators/fmapls';
import { bbse, rlls } from './estimators/moment-matching';
import { OnlineFmapls } from './estimators/online-fmapls';
import { cannotTellShift, countsOf, namesWhere, requireEveryClass, type Source } from './samples';
import { forEachInFull, meanOf, type Scores } from './score-rows';

export const ESTIMATORS = [
  'mlls',
  'bbse',
  'bbse-soft',
  'rlls',
  'rlls-soft',
  'mapls',
  'fmapls',
  'online-fmapls',
  'ebmac',
] as const;
export type Estimator = (typeof ESTIMATORS)[number];

export interface EstimatorOptions extends FmaplsOptions {
  /** Other classifiers' predictions on the same rows, for `ebmac`. */
  readonly ensemble?: readonly Predictions[];
  readonly onShare?: OnShare;
}

export interface Priors {
  readonly sourcePrior: Float64Array;
  readonly targetPrior: Float64Array;
  readonly varianceBound?: ArrayLike<number>;
}

/** The class mix of the target, from scores that are already scaled. */
export function estimatePriors(
  method: Estimator,
  source: Source,
  target: Scores,
  options: EstimatorOptions = {},
): Priors {
  const { classes, labels } = source;
  const labelCounts = countsOf(labels, classes.length);
  requireEveryClass(classes, labelCounts);
  const fromWeights = (weights: Float64Array): Priors => {
    if (!(dot(weights, labelCounts) > 0)) {
      throw cannotTellShift(
        'No class mix explains the target; it may differ by more than its labels. Try the method mlls.',
      );
    }
    return {
      sourcePrior: normalise(labelCounts),
      targetPrior: normalise(weights.map((w, k) => w * labelCounts[k])),
    };
  };
  switch (method) {
    case 'bbse':
      return fromWeights(bbse(momentsOf(hardConfusion(source, target))));
    case 'bbse-soft':
      return fromWeights(bbse(momentsOf(softConfusion(source, target))));
    case 'rlls':
      return fromWeights(rlls(momentsOf(hardConfusion(source, target)), labels.length));
    case 'rlls-soft':
      return fromWeights(rlls(momentsOf(softConfusion(source, target)), labels.length));
    case 'ebmac': {
      const others = (options.ensemble ?? []).map((predictions) =>
        confusionOf(classes, labels, predictions),
      );
      return fromWeights(
        bbse(momentsOf(modeOf(posteriorOf(hardConfusion(source, target), others)))),
      );
    }
    default:
      return byLikelihood(method, source, target, options);
  }
}

/** The source prior is the mean score, so that a target equal to the source gives weights of 1. */
function byLikelihood(
  method: Estimator,
  source: Source,
  target: Scores,
  { onShare, ...options }: EstimatorOptions,
): Priors {
  const sourcePrior = meanOf(source.scores);
  const unscored = namesWhere(source.classes, (k) => sourcePrior[k] === 0);
  if (unscored !== '') {
    throw cannotTellShift(
      `Every source row scores ${unscored} as 0. Use --scaling bcts, or group the classes with --shift-groups.`,
    );
  }
  if (method === 'fmapls') {
    const { prior, varianceBound } = fmapls(target, sourcePrior, options, onShare);
    return { sourcePrior, targetPrior: prior, varianceBound };
  }
  if (method === 'online-fmapls') {
    const online = new OnlineFmapls({ sourcePrior, concentration: options.concentration });
    forEachInFull(target, (row, i) => {
      online.update(row);
      if (i % 256 === 0) onShare?.(i / target.length);
    });
    return {
      sourcePrior,
      targetPrior: Float64Array.from(online.prior),
      varianceBound: online.varianceBound,
    };
  }
  return {
    sourcePrior,
    targetPrior: (method === 'mapls' ? mapls : mlls)(target, sourcePrior, onShare),
  };
}
