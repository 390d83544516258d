import { walkUnderShift, type ErrorRates, type ShiftMethod } from '@hedgeset/walk';
import { countPairs, mixByConfusion, type Mix } from '@hedgeset/label-shift';
import { carriesGuarantee, type Spec } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';
import type { Target } from '../read/target';
import type { Plan, Walked } from './plan';

type Population = NonNullable<Spec['population']>;

const ROWS_A_GROUP_TO_SPARE_SOME = 1000;

/** Weighs each miss by how much more common its class is in the target. */
export function shiftPlan(
  rates: ErrorRates,
  population: Population,
  target: Target,
): Plan<{ label: number; prediction: number }, 'missedSpans'> {
  const { shiftMethod: method, intervals = 'lp' } = population;
  const { grouping, counts } = target;
  const classes = grouping.ids;
  return {
    rates,
    path: 'missedSpans',
    draws: true,
    countsFromFirstMiss: method.endsWith('wcp'),
    // The weights' intervals need rows more than a fit does.
    spareRows: ({ total }) =>
      total >= ROWS_A_GROUP_TO_SPARE_SOME * classes.length ? total / 10 : 0,
    keyOf: (example) => ({
      label: grouping.labelOf(example),
      prediction: target.predicted(example.scores),
    }),
    async walk({ rows, random }) {
      const labels = rows.map(({ key }) => key.label);
      const predictions = rows.map(({ key }) => key.prediction);
      const source = countPairs(classes.length, predictions, labels);
      const confusion = { classes, source, target: counts };
      const { step, weights } = await walkUnderShift({
        ...{ method, intervals, rates, labels, random },
        confusion,
        spans: rows.map(({ path }) => path),
        lastStep: LAST_STEP,
      });
      const shift = shiftRecord(population, target, weights, mixByConfusion(confusion));
      return { step, warnings: shiftWarnings(rates, method, target), shift };
    },
  };
}

export function shiftWarnings(rates: ErrorRates, method: ShiftMethod, target: Target): string[] {
  const { counts, isTraffic } = target;
  return [
    method.endsWith('wcp') &&
      rates.delta !== undefined &&
      `${method} is not PAC, although a delta was given; region is.`,
    !carriesGuarantee(method) && `${method} carries no guarantee; region and robust-wcp do.`,
    isTraffic &&
      `The target is ${sum(counts)} rows of past traffic. If their mix changed as they came, the promise is for its average.`,
    isTraffic &&
      rates.delta !== undefined &&
      'Delta holds for this version alone. Over several adapted versions, the chance that one of them fails is up to the sum of their deltas.',
  ].filter((warning) => warning !== false);
}

export function shiftRecord(
  { shiftMethod: method, intervals = 'lp' }: Population,
  { cut, counts, grouping }: Target,
  { lower, upper }: Record<'lower' | 'upper', ArrayLike<number>>,
  mix: Mix | undefined,
): Walked['shift'] {
  const rounded = (shares: readonly number[]): number[] =>
    shares.map((share) => Number(share.toPrecision(6)));
  return {
    ...{ method, intervals, groups: cut ?? null, targetRows: sum(counts), classes: grouping.ids },
    ...{ lower: Array.from(lower), upper: Array.from(upper) },
    ...(mix && { mix: { source: rounded(mix.source), target: rounded(mix.target) } }),
  };
}
