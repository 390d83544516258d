import { movedMost, type Moved } from '@hedgeset/evaluation';
import {
  ALPHA_UPDATES,
  countsOf,
  estimatePriors,
  ESTIMATORS,
  fitScaling,
  inFull,
  qualityOf,
  requireEveryClass,
  requirePositive,
  rescalerFor,
  reweighted,
  SCALINGS,
  type Estimator,
  type FmaplsOptions,
  type Scaling,
  type ScoreQuality,
} from '@hedgeset/label-shift';
import {
  choiceOption,
  customOption,
  flagOption,
  settingsOf,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { Pace, sizeOfAll, type PaceOptions } from '@hedgeset/pipeline';
import { denseScores } from '@hedgeset/solver';
import { readShiftData, type ShiftData, type ShiftDataOptions } from './shift-data';

export interface EstimateShiftOptions extends ShiftDataOptions, FmaplsOptions, PaceOptions {
  /** "mlls" by default. */
  readonly method?: Estimator;
  /** "bcts" by default. */
  readonly scaling?: Scaling;
  /** Also return the target's scores, scaled and corrected for its class mix. */
  readonly adjusted?: boolean;
  /**
   * Called now and then, once all rows are read, with how many of them are done. The source's count
   * as the scaling settles, and the target's as the estimate does.
   */
  readonly onProgress?: (rows: number, total: number) => void;
}

export const ESTIMATE_OPTIONS = {
  method: withDefault('mlls', choiceOption(ESTIMATORS, 'the estimator')),
  scaling: withDefault('bcts', choiceOption(SCALINGS, 'how scores are scaled first')),
  concentration: customOption(
    'number',
    'how firmly fmapls and online-fmapls hold their estimate',
    requirePositive,
  ),
  alphaUpdate: withDefault('surrogate', choiceOption(ALPHA_UPDATES, 'how fmapls refits its prior')),
  adjusted: withDefault(false, flagOption("also return the target's corrected scores")),
} satisfies OptionTable<
  Omit<EstimateShiftOptions, keyof ShiftDataOptions | 'onProgress' | 'onSlow'>
>;

export interface ShiftEstimate {
  readonly method: Estimator;
  /** The classes or groups, in the order of the lists below. */
  readonly classes: readonly string[];
  readonly sourcePrior: number[];
  readonly targetPrior: number[];
  /** How many times as common each class is in the target. */
  readonly weights: number[];
  /** The classes and subtrees whose share changed most. */
  readonly moved?: Moved;
  /** From FMAPLS: a lower bound on the variance of each target share. Not an error bar. */
  readonly cramerRaoBound?: number[];
  /** Measured on the source rows that the scaling was fitted to. */
  readonly scaling: {
    readonly kind: Scaling;
    readonly before: ScoreQuality;
    readonly after: ScoreQuality;
  };
  readonly warnings: string[];
  readonly adjusted?: Float64Array[];
}

/** Estimates the target's class mix from its scores alone. It carries no guarantee. */
export async function estimateShift(options: EstimateShiftOptions): Promise<ShiftEstimate> {
  const { method, scaling: kind, adjusted, ...fmapls } = settingsOf(ESTIMATE_OPTIONS, options);
  const pace = new Pace(options.onSlow).begin('reading', sizeOfAll(options.rows, options.target));
  const data = await pace.during(readShiftData(options, adjusted));
  const { source, target, ensemble } = data;
  requireEveryClass(source.classes, countsOf(source.labels, source.classes.length));

  const sourceRows = source.scores.length;
  const total = sourceRows + target.length;
  let done = -1;
  pace.begin('estimating', { rows: total });
  const reach = (rows: number): void => {
    pace.advance(Math.max(0, Math.floor(rows) - Math.max(0, done)));
    if (Math.floor(rows) > done) options.onProgress?.((done = Math.floor(rows)), total);
  };
  reach(0);

  const before = qualityOf(source.scores, source.labels);
  if (kind !== 'none') {
    const rescale = rescalerFor(
      fitScaling(kind, source.scores, source.labels, {
        onShare: (share) => reach(share * sourceRows),
      }),
    );
    for (const rows of [source.scores, target]) rows.forEach((row, i) => (rows[i] = rescale(row)));
  }
  const { sourcePrior, targetPrior, varianceBound } = estimatePriors(method, source, target, {
    ...fmapls,
    ensemble,
    onShare: (share) => reach(sourceRows + share * target.length),
  });
  reach(total);
  const weights = targetPrior.map((share, k) => share / sourcePrior[k]);
  const mix = { source: Array.from(sourcePrior), target: Array.from(targetPrior) };
  return {
    method,
    classes: source.classes,
    sourcePrior: mix.source,
    targetPrior: mix.target,
    weights: Array.from(weights),
    moved: movedMost(data.space, source.classes, mix, data.grouping.isByClass),
    ...(varianceBound && { cramerRaoBound: Array.from(varianceBound) }),
    scaling: { kind, before, after: qualityOf(source.scores, source.labels) },
    warnings:
      method === 'ebmac' && ensemble.length === 0
        ? ['Without --ensemble and --target-ensemble, ebmac has a flat prior and equals bbse.']
        : [],
    ...(adjusted && {
      adjusted: target.map((row, i) => byClass(data, i, reweighted(inFull(row), weights))),
    }),
  };
}

/** Shares each group's corrected mass among its classes as the model did. */
function byClass(
  { grouping, targetScores }: ShiftData,
  row: number,
  corrected: Float64Array,
): Float64Array {
  if (grouping.isByClass) return corrected;
  const original = grouping.probabilities(targetScores[row]);
  const scores = denseScores(targetScores[row], grouping.classCount);
  const factors = scores.map((_, column) => {
    const group = grouping.groupOf(column);
    return original[group] > 0 ? corrected[group] / original[group] : 0;
  });
  return reweighted(scores, factors);
}
