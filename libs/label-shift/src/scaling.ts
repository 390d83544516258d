import { argmax, minimise } from '@hedgeset/stats';
import type { Scores } from './samples';

/** Temperature, no-bias vector, bias-corrected temperature and vector scaling (Alexandari et al.). */
export const SCALINGS = ['none', 'ts', 'nbvs', 'bcts', 'vs'] as const;
export type Scaling = (typeof SCALINGS)[number];

/** Turns probabilities p into `softmax(scale * log p + bias)`. Both have one entry a class. */
export interface Rescaling {
  readonly scale: readonly number[];
  readonly bias: readonly number[];
}

/** Exact zeros have no logarithm. */
const FLOOR = 1e-15;

const logOf = (row: Float64Array): Float64Array => row.map((p) => Math.log(p > FLOOR ? p : FLOOR));

export function rescale(row: Float64Array, { scale, bias }: Rescaling): Float64Array {
  const logs = logOf(row);
  softmax(logs, scale, bias, logs);
  return logs;
}

/** Writes the probabilities, and returns the log of their normaliser. */
function softmax(
  logs: Float64Array,
  scale: ArrayLike<number>,
  bias: ArrayLike<number>,
  into: Float64Array,
): number {
  let most = -Infinity;
  for (let k = 0; k < logs.length; k++) {
    const logit = (into[k] = scale[k] * logs[k] + bias[k]);
    if (logit > most) most = logit;
  }
  let total = 0;
  for (let k = 0; k < logs.length; k++) total += into[k] = Math.exp(into[k] - most);
  for (let k = 0; k < logs.length; k++) into[k] /= total;
  return most + Math.log(total);
}

/**
 * Maximises the likelihood of the labels. `ridge` pulls each class's own parameters towards no change,
 * with the force of that many rows; a little keeps them finite for a class that is never wrong.
 */
export function fitScaling(
  kind: Scaling,
  scores: Scores,
  labels: ArrayLike<number>,
  ridge = 0.001,
): Rescaling {
  const classCount = scores[0].length;
  const hasOwnScale = kind === 'nbvs' || kind === 'vs';
  const hasBias = kind === 'bcts' || kind === 'vs';
  // A class's parameters touch 1/K of the rows. Stretching them evens out the curvature.
  const stretch = Math.sqrt(classCount);
  // The point is the shared scale less 1, then each class's extra scale, then each class's bias.
  const unpack = (point: Float64Array): Rescaling => ({
    scale: Array.from({ length: classCount }, (_, k) => 1 + point[0] + stretch * point[1 + k]),
    bias: Array.from({ length: classCount }, (_, k) => stretch * point[1 + classCount + k]),
  });
  const start = new Float64Array(1 + 2 * classCount);
  if (kind === 'none') return unpack(start);

  const logs = scores.map(logOf);
  const probabilities = new Float64Array(classCount);
  const loss = (point: Float64Array, gradient: Float64Array): number => {
    const { scale, bias } = unpack(point);
    const byScale = new Float64Array(classCount);
    const byBias = new Float64Array(classCount);
    let total = 0;
    for (let i = 0; i < logs.length; i++) {
      const row = logs[i];
      const label = labels[i];
      total += softmax(row, scale, bias, probabilities) - scale[label] * row[label] - bias[label];
      probabilities[label] -= 1;
      for (let k = 0; k < classCount; k++) {
        byScale[k] += probabilities[k] * row[k];
        byBias[k] += probabilities[k];
      }
    }
    gradient.fill(0);
    for (let k = 0; k < classCount; k++) {
      gradient[0] += byScale[k];
      if (hasOwnScale) gradient[1 + k] = stretch * byScale[k];
      if (hasBias) gradient[1 + classCount + k] = stretch * byBias[k];
    }
    point.forEach((x, i) => {
      const force = i === 0 ? ridge : ridge * classCount;
      total += (force * x * x) / 2;
      gradient[i] = (gradient[i] + force * x) / logs.length;
    });
    return total / logs.length;
  };
  return unpack(minimise(loss, start, 1e-8));
}

export interface ScoreQuality {
  /** The mean negative log-likelihood of the labels. */
  readonly logLoss: number;
  /** How far the top score is from the accuracy at that score, over 15 equal bins. */
  readonly calibrationError: number;
  readonly accuracy: number;
}

const BINS = 15;

export function qualityOf(scores: Scores, labels: ArrayLike<number>): ScoreQuality {
  const gaps = new Float64Array(BINS);
  let loss = 0;
  let right = 0;
  scores.forEach((row, i) => {
    const best = argmax(row);
    const isRight = Number(best === labels[i]);
    loss -= Math.log(Math.max(row[labels[i]], FLOOR));
    right += isRight;
    gaps[Math.min(BINS - 1, Math.floor(row[best] * BINS))] += row[best] - isRight;
  });
  const gap = gaps.reduce((total, binGap) => total + Math.abs(binGap), 0);
  return {
    logLoss: loss / scores.length,
    calibrationError: gap / scores.length,
    accuracy: right / scores.length,
  };
}
