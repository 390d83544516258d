import { oncePer } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import type { Evidence, Recipe } from '@hedgeset/kinds';
import {
  areFewClasses,
  countsOf,
  mixOf,
  weightsIn,
  type Mix,
  type ScoreRow,
} from '@hedgeset/label-shift';
import type { Spec } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';
import { walkByMix } from '@hedgeset/walk';
import { fittedRows, groupRows, targetRows, type SourceRow } from '../fit/mix-rows';
import type { Target } from '../read/target';
import { ROOM_FOR_A_THRESHOLD, type Plan } from './plan';
import { shiftPlan, shiftRecord, shiftWarnings } from './shift-plan';

/** Uneven weights leave fewer rows that count. */
const ROOM_FOR_WEIGHTS = 3;

/**
 * `wcp` over any number of classes. Its weights come from the second half of the target and the rows
 * that are walked: an estimate that both corrected and weighed would not count a class that it wrongly dropped.
 */
export function estimatedPlan(
  { loss: { epsilon, delta }, scores, population }: Spec,
  target: Target,
): Plan<SourceRow & { label: number }, 'missedSpans'> {
  const rates = { epsilon, delta };
  const classes = target.grouping.ids;
  const byConfusion = shiftPlan(rates, population!, target);
  const isFew = areFewClasses(classes.length);
  const readerFor = oncePer((recipe: Recipe) => {
    const [fitted, grouped] = [fittedRows(recipe), groupRows(recipe, target)];
    return (evidence: Evidence): ScoreRow => grouped(fitted(evidence));
  });
  // Rows that start late make the same rows be walked several times.
  const mixes = new WeakMap<Recipe, Mix>();
  return {
    ...byConfusion,
    spareRows: (census) =>
      isFew && scores.priorCorrect === false
        ? byConfusion.spareRows(census)
        : Math.max(0, census.total - (ROOM_FOR_WEIGHTS * ROOM_FOR_A_THRESHOLD) / epsilon),
    keyOf: (example, recipe) => ({
      ...byConfusion.keyOf(example, recipe),
      scores: readerFor(recipe)(example.scores),
    }),
    async walk(traced) {
      const { recipe, rows } = traced;
      // Scores that were not scaled cannot be trusted as probabilities, and a confusion matrix does not need that.
      if (isFew && !recipe.mixWeights) {
        try {
          return await byConfusion.walk(traced);
        } catch (error) {
          if (!(error instanceof InputError && error.code === 'unidentifiable_shift')) throw error;
        }
      }
      const keys = rows.map(({ key }) => key);
      if (keys.length === 0)
        throw new InputError('too_few_rows', 'No source row is left for the threshold. Add rows.');
      if (!mixes.has(recipe)) {
        const isCorrected = recipe.mixWeights?.some((weight) => weight !== 1);
        const unused = target.halves!.slice(isCorrected ? 1 : 0);
        const seen = unused.flatMap((half) => targetRows(half, readerFor(recipe), keys));
        mixes.set(
          recipe,
          mixOf(
            keys.map((key) => key.scores),
            seen,
          ),
        );
      }
      const mix = mixes.get(recipe)!;
      const labels = keys.map(({ label }) => label);
      const spans = rows.map(({ path }) => path);
      const weights = weightsIn(mix);
      return {
        step: walkByMix({ classes, mix, labels, spans, epsilon, lastStep: LAST_STEP }),
        warnings: [...shiftWarnings(rates, 'wcp', target), ...unseenNotice(mix, labels, epsilon)],
        shift: shiftRecord(population!, target, { lower: weights, upper: weights }, mix),
      };
    },
  };
}

function unseenNotice({ target }: Mix, labels: readonly number[], epsilon: number): string[] {
  const counts = countsOf(labels, target.length);
  const unseen = sum(target.filter((_, k) => counts[k] === 0));
  if (unseen < epsilon / 2) return [];
  return [
    `About ${Number((100 * unseen).toPrecision(2))}% of the target is of classes that no calibration row has, so their misses could not be counted. Add rows of them.`,
  ];
}
