// The public functions whose work is done elsewhere. Here their callers' keys are checked first.
import * as evaluation from '@hedgeset/evaluation';
import * as formats from '@hedgeset/formats';
import { checkKeys, reportKeys, withWarnings } from './known-options';
import * as estimates from './shift/estimate-shift';
import * as intervals from './shift/shift-intervals';
import * as simulation from './shift/simulate-shift';
import * as solving from './solve';

/** Tries a grid of settings over seeded re-splits of labelled rows. */
export const compare: typeof evaluation.compare = async (options) => {
  const unheard = checkKeys('compare', options);
  return withWarnings(await evaluation.compare(options), unheard);
};

/** Estimates the target's class mix from its scores alone. It carries no guarantee. */
export const estimateShift: typeof estimates.estimateShift = async (options) => {
  const unheard = checkKeys('estimateShift', options);
  return withWarnings(await estimates.estimateShift(options), unheard);
};

/** Bounds how many times as common each class is in the target as in the source. */
export const shiftIntervals: typeof intervals.shiftIntervals = async (options) => {
  const unheard = checkKeys('shiftIntervals', options);
  return withWarnings(await intervals.shiftIntervals(options), unheard);
};

/** Draws labelled rows again, with replacement, under another class mix. */
export const simulateShift: typeof simulation.simulateShift = async (options) => {
  reportKeys('simulateShift', options);
  return simulation.simulateShift(options);
};

/** Each row's best set at a threshold of your own. It carries no guarantee. */
export const solve = async function* (options: solving.SolveOptions) {
  reportKeys('solve', options);
  yield* solving.solve(options);
} as typeof solving.solve;

/** The rows of a file in any format that the command reads. They are read as they are needed. */
export const readRows: typeof formats.readRows = (source, options = {}) => {
  reportKeys('readRows', options);
  return formats.readRows(source, options);
};

/** Anything that `--space` takes: a named space, "wordnet:CLASSES", "flat:CLASSES" or a hierarchy file. */
export const readSpace: typeof formats.readSpace = async (source, options = {}) => {
  reportKeys('readSpace', options);
  return formats.readSpace(source, options);
};
