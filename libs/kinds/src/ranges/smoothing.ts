import { InputError, requireNumbers } from '@hedgeset/errors';
import { fitMixture, normalise, sum } from '@hedgeset/stats';
import type { Answers, Span } from './answers';
import type { YearsSpace } from './years';

/**
 * Turns answers into a probability for every year: a mixture of Laplace kernels around the answers,
 * kernels around known labels, and a uniform floor. A scale of 0 is the answers themselves.
 */
export interface Smoothing {
  readonly answerScales: readonly number[];
  readonly labelScales: readonly number[];
  /** One for each answer scale, then each label scale, then the floor. */
  readonly weights: readonly number[];
  readonly labels: readonly number[];
}

const ANSWER_SCALES = [0, 1, 4, 16];
const LABEL_SCALES = [4, 16, 64];
const MOST_LABELS_KEPT = 2000;

/** For `solve`, which has no labels to fit to. */
export const UNFITTED_SMOOTHING: Smoothing = {
  answerScales: ANSWER_SCALES,
  labelScales: [],
  weights: [0.4, 0.2, 0.2, 0.15, 0.05],
  labels: [],
};

export class Smoother {
  private readonly count: number;
  private readonly background: Float64Array;

  constructor(
    private readonly space: YearsSpace,
    private readonly smoothing: Smoothing,
  ) {
    this.count = space.to - space.from + 1;
    const { answerScales, labelScales, weights, labels } = smoothing;
    this.background = new Float64Array(this.count).fill(weights[weights.length - 1] / this.count);
    const known = histogram(
      space,
      labels.map((year) => ({ from: year, to: year, mass: 1 / labels.length })),
    );
    labelScales.forEach((scale, i) =>
      addBlurred(known, scale, weights[answerScales.length + i], this.background),
    );
  }

  /** In O(years). Mass that the answers do not account for goes to the background. */
  probabilities({ values }: Answers): Float64Array {
    const answers = histogram(this.space, values);
    const result = new Float64Array(this.count);
    this.smoothing.answerScales.forEach((scale, i) =>
      addBlurred(answers, scale, this.smoothing.weights[i], result),
    );
    const backgroundShare = Math.max(0, 1 - sum(result)) / sum(this.background);
    for (let year = 0; year < result.length; year++)
      result[year] += backgroundShare * this.background[year];
    return normalise(result);
  }
}

/** Fits the mixture's weights by EM. A row's own label is left out of the background that explains it. */
export function fitSmoothing(
  space: YearsSpace,
  rows: readonly { evidence: Answers; truth: number }[],
): Smoothing {
  const kept = rows.slice(0, MOST_LABELS_KEPT);
  const labels = kept.map(({ truth }) => space.from + truth);
  const densities = kept.map(({ evidence, truth }, row) => {
    const answers = histogram(space, evidence.values);
    const nearAnswers = ANSWER_SCALES.map((scale) =>
      answers.reduce(
        (total, mass, year) => (mass > 0 ? total + mass * kernel(year - truth, scale) : total),
        0,
      ),
    );
    const nearLabels = LABEL_SCALES.map(
      (scale) =>
        sum(labels.map((year, other) => (other === row ? 0 : kernel(year - labels[row], scale)))) /
        Math.max(1, labels.length - 1),
    );
    return Float64Array.of(...nearAnswers, ...nearLabels, 1 / answers.length);
  });
  return {
    answerScales: ANSWER_SCALES,
    labelScales: LABEL_SCALES,
    weights: fitMixture(densities, ANSWER_SCALES.length + LABEL_SCALES.length + 1),
    labels: labels.sort((a, b) => a - b),
  };
}

/** A range's mass is spread over those of its years that are in the space. */
function histogram(space: YearsSpace, masses: readonly Span[]): Float64Array {
  const result = new Float64Array(space.to - space.from + 1);
  for (const { from, to, mass } of masses) {
    const [first, last] = [Math.max(from, space.from), Math.min(to, space.to)];
    for (let year = first; year <= last; year++)
      result[year - space.from] += mass / (last - first + 1);
  }
  return result;
}

const decayOf = (scale: number): number => (scale === 0 ? 0 : Math.exp(-1 / scale));

function kernel(distance: number, scale: number): number {
  const decay = decayOf(scale);
  return ((1 - decay) / (1 + decay)) * decay ** Math.abs(distance);
}

/** Adds `weight` times the masses under a Laplace kernel, by one running sum in each direction. */
function addBlurred(masses: Float64Array, scale: number, weight: number, into: Float64Array): void {
  const decay = decayOf(scale);
  const peak = weight * kernel(0, scale);
  // A tail is dropped once it is far below a unit of mass, before it turns into slow denormals.
  const decayed = (carried: number): number => (carried > 1e-30 ? decay * carried : 0);
  for (let year = 0, carried = 0; year < masses.length; year++) {
    carried = decayed(carried) + masses[year];
    into[year] += peak * carried;
  }
  for (let year = masses.length - 1, carried = 0; year > 0; year--) {
    carried = decayed(carried + masses[year]);
    into[year - 1] += peak * carried;
  }
}

const MOST_KERNELS = 32;

export function checkSmoothing(json: Record<string, unknown>): Smoothing {
  const answerScales = requireNumbers('answerScales', json.answerScales);
  const labelScales = requireNumbers('labelScales', json.labelScales);
  const weights = requireNumbers(
    'weights',
    json.weights,
    answerScales.length + labelScales.length + 1,
  );
  const labels = requireNumbers('labels', json.labels);
  const isSound =
    weights.length <= MOST_KERNELS &&
    weights.every((w) => w > 1e-100) &&
    [...answerScales, ...labelScales].every((s) => s >= 0);
  if (!isSound || !labels.every(Number.isInteger))
    throw new InputError('invalid_model', 'its smoothing is not a mixture of kernels.');
  return { answerScales, labelScales, weights, labels };
}
