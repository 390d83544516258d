import { argmax, normalise, sum } from '@hedgeset/stats';
import type { MomentSystem } from './estimators/moment-matching';
import { countsOf, type Scores, type Source } from './samples';

/** All that hard predictions say about a shift. */
export interface Confusion {
  readonly classes: readonly string[];
  /** By prediction and then label: how many source rows. */
  readonly source: readonly Float64Array[];
  /** By prediction: how many target rows. */
  readonly target: Float64Array;
}

export interface Predictions {
  readonly source: ArrayLike<number>;
  readonly target: ArrayLike<number>;
}

export function countPairs(
  classCount: number,
  predictions: ArrayLike<number>,
  labels: ArrayLike<number>,
): Float64Array[] {
  const counts = Array.from({ length: classCount }, () => new Float64Array(classCount));
  for (let i = 0; i < labels.length; i++) counts[predictions[i]][labels[i]]++;
  return counts;
}

export function confusionOf(
  classes: readonly string[],
  labels: ArrayLike<number>,
  predictions: Predictions,
): Confusion {
  return {
    classes,
    source: countPairs(classes.length, predictions.source, labels),
    target: countsOf(predictions.target, classes.length),
  };
}

export function hardConfusion({ classes, scores, labels }: Source, target: Scores): Confusion {
  return confusionOf(classes, labels, { source: scores.map(argmax), target: target.map(argmax) });
}

/** Counts each row's whole score vector in place of its best class. */
export function softConfusion({ classes, scores, labels }: Source, target: Scores): Confusion {
  const counts = classes.map(() => new Float64Array(classes.length));
  scores.forEach((row, i) => row.forEach((p, k) => (counts[k][labels[i]] += p)));
  const predicted = new Float64Array(classes.length);
  for (const row of target) row.forEach((p, k) => (predicted[k] += p));
  return { classes, source: counts, target: predicted };
}

export function labelCountsOf({ source }: Confusion): Float64Array {
  return Float64Array.from(source, (_, label) => sum(source.map((row) => row[label])));
}

export function momentsOf({ classes, source, target }: Confusion): MomentSystem {
  const rows = sum(source.map(sum));
  return {
    classes,
    joint: source.map((row) => row.map((count) => count / rows)),
    predicted: normalise(target),
  };
}
