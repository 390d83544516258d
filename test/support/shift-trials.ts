import {
  isMissedAt,
  lastPassingStep,
  missCountTest,
  rejectionTest,
  walkUnderShift,
} from '@hedgeset/walk';
import { classesOf } from '@hedgeset/kinds';
import { confusionOf, countsOf, drawRows } from '@hedgeset/label-shift';
import { LAST_STEP } from '@hedgeset/solver';
import { seededRandom, sum } from '@hedgeset/stats';
import { createExactSolver } from './solvers';

/** A pool of rows with their paths solved once, standing in for a whole distribution. */
export function poolOf(space, options, examples, grouping) {
  const solver = createExactSolver(space, options);
  const labels = examples.map(({ truth }) => grouping.groupOf(truth[0]));
  const counts = countsOf(labels, grouping.ids.length);
  const each = (action) =>
    examples.map((example) => (solver.load(example.scores), action(example)));
  const spans = each(({ truth }) => solver.missedSpans(truth));
  const meanUnder = (prior, values) =>
    sum(values.map((value, row) => (value * prior[labels[row]]) / counts[labels[row]]));
  return {
    classes: grouping.ids,
    classCount: classesOf(space).count,
    labels,
    spans,
    predictions: examples.map(({ scores }) => grouping.predicted(scores)),
    prior: counts.map((count) => count / labels.length),
    missRate: (prior, step) =>
      meanUnder(
        prior,
        spans.map((row) => Number(isMissedAt(row, step))),
      ),
    meanSize: (prior, step) =>
      meanUnder(
        prior,
        each(() => solver.solve(step).size),
      ),
  };
}

/** One draw of a source and a target. Gives the step that a method, "none" or "oracle" chooses. */
export function trial(pool, targetPrior, [sourceRows, targetRows], seed) {
  const random = seededRandom(seed);
  const source = drawRows(pool.labels, pool.prior, sourceRows, random);
  const target = drawRows(pool.labels, targetPrior, targetRows, random);
  const at = (rows, values) => rows.map((row) => values[row]);
  const [labels, spans] = [at(source, pool.labels), at(source, pool.spans)];
  const confusion = confusionOf(pool.classes, labels, {
    source: at(source, pool.predictions),
    target: at(target, pool.predictions),
  });
  const weights = targetPrior.map((share, k) => share / pool.prior[k]);
  const stepFor = async (method, rates, intervals = 'lp') => {
    if (method === 'none')
      return lastPassingStep(spans, missCountTest(sourceRows, rates), LAST_STEP);
    if (method === 'oracle') {
      const test = rejectionTest(
        { lower: weights, upper: weights },
        Math.max(...weights),
        labels,
        rates,
        random,
      );
      return lastPassingStep(spans, test, LAST_STEP);
    }
    return (
      await walkUnderShift({
        method,
        intervals,
        rates,
        confusion,
        spans,
        labels,
        lastStep: LAST_STEP,
        random,
      })
    ).step;
  };
  return Object.assign(stepFor, { confusion, labels, spans });
}
