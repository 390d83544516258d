import { walkUnderShift, type ErrorRates } from '@hedgeset/walk';
import { countPairs } from '@hedgeset/label-shift';
import { carriesGuarantee, type Spec } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';
import type { Target } from '../read/target';
import type { Plan } from './plan';

const ROWS_A_GROUP_TO_SPARE_SOME = 1000;

/** Weighs each miss by how much more common its class is in the target. */
export function shiftPlan(
  rates: ErrorRates,
  { shiftMethod: method, intervals = 'lp' }: NonNullable<Spec['population']>,
  target: Target,
): Plan<{ label: number; prediction: number }, 'missedSpans'> {
  const { grouping, counts, cut } = target;
  const classes = grouping.ids;
  const isTraffic = target.sample.length === 0;
  const warnings = [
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
      const { step, weights } = await walkUnderShift({
        ...{ method, intervals, rates, labels, random },
        confusion: { classes, source, target: counts },
        spans: rows.map(({ path }) => path),
        lastStep: LAST_STEP,
      });
      const [lower, upper] = [Array.from(weights.lower), Array.from(weights.upper)];
      const [groups, targetRows] = [cut ?? null, sum(counts)];
      return {
        step,
        warnings,
        shift: { method, intervals, groups, targetRows, classes, lower, upper },
      };
    },
  };
}
