import { descend, type OnShare } from './descend';
import type { Rescaling } from './rescale';
import { scalingLoss } from './scaling-loss';
import { classCountOf, isShort, type Scores } from './score-rows';

/** Temperature, no-bias vector, bias-corrected temperature and vector scaling (Alexandari et al.). */
export const SCALINGS = ['none', 'ts', 'nbvs', 'bcts', 'vs'] as const;
export type Scaling = (typeof SCALINGS)[number];

export interface ScalingOptions {
  /**
   * Pulls each class's own parameters towards no change, with the force of that many rows; a little
   * keeps them finite for a class that is never wrong.
   */
  readonly ridge?: number;
  readonly onShare?: OnShare;
}

/** A row's doubt is taken to be at least this, as scores may be far too sure. */
const LEAST_DOUBT = 0.01;

/** By class, the sum of `p (1 - p)`: how sharply the loss curves in its bias. */
function doubtsOf(scores: Scores): Float64Array {
  const doubts = new Float64Array(classCountOf(scores));
  let shared = (LEAST_DOUBT * scores.length) / doubts.length;
  for (const row of scores) {
    if (isShort(row)) {
      shared += row.rest;
      row.values.forEach((p, j) => (doubts[row.columns[j]] += p * (1 - p)));
    } else for (let k = 0; k < row.length; k++) doubts[k] += row[k] * (1 - row[k]);
  }
  return doubts.map((doubt) => doubt + shared);
}

/** Maximises the likelihood of the labels. */
export function fitScaling(
  kind: Scaling,
  scores: Scores,
  labels: ArrayLike<number>,
  { ridge = 0.001, onShare }: ScalingOptions = {},
): Rescaling {
  const classCount = classCountOf(scores);
  const hasOwnScale = kind === 'nbvs' || kind === 'vs';
  const hasBias = kind === 'bcts' || kind === 'vs';
  // Stretching each class's parameters evens out the curvature, which halves the passes.
  const stretch = doubtsOf(scores).map((doubt) => Math.sqrt(scores.length / (doubt + ridge)));
  const stretchAt = (i: number): number => (i === 0 ? 1 : stretch[(i - 1) % classCount]);
  // The point is the shared scale less 1, then each class's extra scale, then each class's bias.
  const scaleAt = (point: Float64Array): Float64Array =>
    point.subarray(1, 1 + classCount).map((extra, k) => 1 + point[0] + stretch[k] * extra);
  const biasAt = (point: Float64Array): Float64Array =>
    point.subarray(1 + classCount).map((bias, k) => stretch[k] * bias);
  const rescalingAt = (point: Float64Array): Rescaling => ({
    scale: Array.from(scaleAt(point)),
    bias: Array.from(biasAt(point)),
  });
  const start = new Float64Array(1 + 2 * classCount);
  if (kind === 'none') return rescalingAt(start);

  const lossAt = scalingLoss(scores, labels, !hasOwnScale);
  const penalised = (point: Float64Array, gradient: Float64Array): number => {
    const { loss, byScale, byBias } = lossAt(scaleAt(point), biasAt(point));
    gradient.fill(0);
    for (let k = 0; k < classCount; k++) {
      gradient[0] += byScale[k];
      if (hasOwnScale) gradient[1 + k] = stretch[k] * byScale[k];
      if (hasBias) gradient[1 + classCount + k] = stretch[k] * byBias[k];
    }
    let total = loss;
    point.forEach((x, i) => {
      const force = ridge * stretchAt(i) ** 2;
      total += (force * x * x) / 2;
      gradient[i] = (gradient[i] + force * x) / scores.length;
    });
    return total / scores.length;
  };
  return rescalingAt(descend(penalised, start, 1e-8, onShare));
}
