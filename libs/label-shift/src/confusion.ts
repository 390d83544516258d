import { normalise, sum } from '@hedgeset/stats';
import type { MomentSystem } from './estimators/moment-matching';
import { countsOf, type Source } from './samples';
import { bestClasses, meanOf, RowSum, shapeOf, type Scores } from './score-rows';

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
  return confusionOf(classes, labels, { source: bestClasses(scores), target: bestClasses(target) });
}

/** Counts each row's whole score vector in place of its best class. */
export function softConfusion({ classes, scores, labels }: Source, target: Scores): Confusion {
  const byLabel = classes.map(() => new RowSum(classes.length));
  scores.forEach((row, i) => byLabel[labels[i]].add(row, 1));
  const shape = shapeOf(scores);
  const totals = byLabel.map((rows) => rows.total(shape));
  return {
    classes,
    source: classes.map((_, k) => Float64Array.from(totals, (total) => total[k])),
    target: meanOf(target).map((share) => share * target.length),
  };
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
