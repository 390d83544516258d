import {
  confusionOf,
  credibleCells,
  describeUnbounded,
  hardConfusion,
  jointCells,
  posteriorOf,
  requireFewClasses,
  withRegion,
  type IntervalMethod,
} from '@hedgeset/label-shift';
import { percent, POPULATION_OPTIONS, shiftAssumption } from '@hedgeset/model';
import { rateOption, required, settingsOf, type OptionTable } from '@hedgeset/options';
import { readShiftData, type ShiftDataOptions } from './shift-data';

export interface ShiftIntervalsOptions extends ShiftDataOptions {
  /** The chance that any interval misses its weight. */
  readonly delta: number;
  /** "lp" by default; it is never wider than "elimination". */
  readonly intervals?: IntervalMethod;
}

export const INTERVALS_OPTIONS = {
  delta: required(rateOption('the chance that any interval misses')),
  intervals: POPULATION_OPTIONS.intervals,
} satisfies OptionTable<Omit<ShiftIntervalsOptions, keyof ShiftDataOptions>>;

export interface ShiftIntervals {
  readonly classes: readonly string[];
  readonly lower: number[];
  /** `null` where the weight is unbounded. */
  readonly upper: (number | null)[];
  /** An ensemble makes the cells empirical-Bayes ones, which carry no guarantee. */
  readonly cells: 'clopper-pearson' | 'empirical-bayes';
  readonly statement: string;
  readonly warnings: string[];
}

/** Bounds how many times as common each class is in the target as in the source. */
export async function shiftIntervals(options: ShiftIntervalsOptions): Promise<ShiftIntervals> {
  const { delta, intervals: method } = settingsOf(INTERVALS_OPTIONS, options);
  const { source, target, ensemble, grouping } = await readShiftData(options);
  const { classes, labels } = source;
  requireFewClasses(classes.length);
  const confusion = hardConfusion(source, target);
  const others = ensemble.map((predictions) => confusionOf(classes, labels, predictions));
  const isExact = others.length === 0;
  const cells = isExact
    ? jointCells(confusion, delta)
    : credibleCells(posteriorOf(confusion, others), delta);
  const box = await withRegion(cells, method, (region) => region.box);
  const unbounded = describeUnbounded(classes, box);
  return {
    classes,
    lower: Array.from(box.lower),
    upper: Array.from(box.upper, (weight) => (weight === Infinity ? null : weight)),
    cells: isExact ? 'clopper-pearson' : 'empirical-bayes',
    statement: isExact
      ? `With probability at least ${percent(1 - delta)}, every interval holds its weight, if ${shiftAssumption(!grouping.isByClass)}.`
      : 'No guarantee: these are credible intervals, and classifiers scored on the same rows are not independent, so they can miss far more often than delta.',
    warnings: unbounded ? [unbounded] : [],
  };
}
