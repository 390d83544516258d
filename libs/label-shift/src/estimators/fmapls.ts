import { argmax, digamma, normalise, sum, uniform } from '@hedgeset/stats';
import type { OnShare } from '../descend';
import type { Scores } from '../score-rows';
import { emStep } from './em';

export const ALPHA_UPDATES = ['surrogate', 'gradient'] as const;
export type AlphaUpdate = (typeof ALPHA_UPDATES)[number];

export interface PriorEstimate {
  readonly prior: Float64Array;
  /** The Cramér–Rao lower bound on the variance of each share. */
  readonly varianceBound: Float64Array;
}

export interface FmaplsOptions {
  /** Hu and Barria's c: how strongly the estimate so far holds against new evidence. */
  readonly concentration?: number;
  readonly alphaUpdate?: AlphaUpdate;
}

const DEFAULT_CONCENTRATION = 1000;
const ROUNDS = 100;
const GRADIENT_STEPS = 10;
const LEARNING_RATE = 1;

/** The paper has `c * prior / max(prior)`; without the 1, `alpha - 1` goes negative for rare classes. */
export function surrogateAlpha(prior: Float64Array, concentration: number): Float64Array {
  const most = prior[argmax(prior)];
  const alpha = new Float64Array(prior.length);
  for (let k = 0; k < alpha.length; k++) alpha[k] = 1 + (concentration * prior[k]) / most;
  return alpha;
}

/** Ascent on the Dirichlet log-density at the prior, keeping every alpha at 1 or more. */
function ascendAlpha(alpha: Float64Array, prior: Float64Array): Float64Array {
  let current = alpha;
  for (let step = 0; step < GRADIENT_STEPS; step++) {
    const whole = digamma(sum(current));
    current = current.map((a, k) =>
      Math.max(1, a + LEARNING_RATE * (whole - digamma(a) + Math.log(prior[k]))),
    );
  }
  return current;
}

/** Hu and Barria's batch estimator: EM under a Dirichlet prior that is itself refitted each round. */
export function fmapls(
  target: Scores,
  sourcePrior: Float64Array,
  options: FmaplsOptions = {},
  onShare?: OnShare,
): PriorEstimate {
  const { concentration = DEFAULT_CONCENTRATION, alphaUpdate = 'surrogate' } = options;
  let prior = uniform(sourcePrior.length);
  let alpha =
    alphaUpdate === 'surrogate' ? surrogateAlpha(prior, concentration) : prior.map(() => 1);
  let counts = prior;
  for (let round = 0; round < ROUNDS; round++) {
    onShare?.(round / ROUNDS);
    counts = emStep(target, sourcePrior, prior).next.map(
      (share, k) => alpha[k] - 1 + target.length * share,
    );
    prior = normalise(counts);
    alpha =
      alphaUpdate === 'surrogate'
        ? surrogateAlpha(prior, concentration)
        : ascendAlpha(alpha, prior);
  }
  return { prior, varianceBound: cramerRaoBound(prior, counts) };
}

/** The diagonal of the inverse of the paper's Fisher matrix (13), by Sherman–Morrison, in O(classes). */
export function cramerRaoBound(prior: Float64Array, counts: Float64Array): Float64Array {
  const free = prior.map((share, k) => (counts[k] > 0 ? share ** 2 / counts[k] : 0));
  const total = sum(free);
  return free.map((variance) => variance * (1 - variance / total));
}
