import { InputError } from '@hedgeset/errors';
import { normalise, sum } from '@hedgeset/stats';
import { labelCountsOf, momentsOf, type Confusion } from './confusion';
import { bbse } from './estimators/moment-matching';
import { emStep } from './estimators/em';
import { classCountOf, isShort, meanOf, type ScoreRow, type Scores } from './score-rows';

/** Each class's share of the source and of the target. */
export interface Mix {
  readonly source: readonly number[];
  readonly target: readonly number[];
}

/** A class that is less likely than this tells next to nothing of the mix. */
const LEAST_TELLING = 1e-3;
const MOST_ROUNDS = 200;
/** EM stops when a round gains less than this in the log-likelihood of the whole target. */
const LEAST_GAIN = 0.01;

/** Lists only the telling classes of a sample's rows, and scores the others alike. */
export function trimmer(classCount: number): (row: ScoreRow) => ScoreRow {
  const shape = new Float64Array(classCount).fill(1);
  return (row) => {
    const all = isShort(row) ? row.values : row;
    const [columns, values]: number[][] = [[], []];
    for (let j = 0; j < all.length; j++)
      if (all[j] >= LEAST_TELLING)
        values[columns.push(isShort(row) ? row.columns[j] : j) - 1] = all[j];
    const rest = Math.max(0, 1 - sum(values)) / (classCount - columns.length || 1);
    return { columns, values, rest, shape };
  };
}

/**
 * For any number of classes: by EM, against the source's mean score. Its last rounds would only fit noise, and are left out.
 * Every class is taken to have `rowsAdded` more in the source, so that no weight is endless.
 */
export function mixOf(source: Scores, target: Scores, rowsAdded = 0.05): Mix {
  const sourcePrior = normalise(meanOf(source).map((share) => share + rowsAdded / source.length));
  let [prior, reached] = [sourcePrior, -Infinity];
  for (let round = 0; round < MOST_ROUNDS && target.length > 0; round++) {
    const { next, logLikelihood } = emStep(target, sourcePrior, prior);
    if ((logLikelihood - reached) * target.length < LEAST_GAIN * prior.length) break;
    [prior, reached] = [next, logLikelihood];
  }
  return { source: Array.from(sourcePrior), target: Array.from(prior) };
}

/** By BBSE. Nothing where the predictions cannot tell the classes apart. */
export function mixByConfusion(confusion: Confusion): Mix | undefined {
  try {
    const source = normalise(labelCountsOf(confusion));
    const target = bbse(momentsOf(confusion)).map((weight, k) => weight * source[k]);
    if (!(sum(target) > 0)) return undefined;
    return { source: Array.from(source), target: Array.from(normalise(target)) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const weightsIn = ({ source, target }: Mix): number[] =>
  target.map((share, k) => share / source[k]);

/**
 * From 0 to 1, the share of the difference between two samples' mean scores that chance does not
 * explain, as in James and Stein's estimator.
 */
export function shiftShown(source: Scores, target: Scores): number {
  if (target.length === 0) return 0;
  const [before, after] = [meanOf(source), meanOf(target)];
  const squares = new Float64Array(classCountOf(source));
  for (const row of [...source, ...target]) {
    if (isShort(row)) row.values.forEach((p, j) => (squares[row.columns[j]] += p * p));
    else row.forEach((p, k) => (squares[k] += p * p));
  }
  const rows = source.length + target.length;
  let [seen, byChance] = [0, 0];
  squares.forEach((square, k) => {
    const mean = (before[k] * source.length + after[k] * target.length) / rows;
    if (mean === 0) return;
    const variance = Math.max(0, square / rows - mean * mean);
    seen += (after[k] - before[k]) ** 2 / mean;
    byChance += (variance * (1 / source.length + 1 / target.length)) / mean;
  });
  return seen > byChance ? 1 - byChance / seen : 0;
}
