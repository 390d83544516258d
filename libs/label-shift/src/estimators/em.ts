import { dot, klDivergence, normalise, uniform } from '@hedgeset/stats';
import type { Scores } from '../samples';

export interface EmStep {
  /** The mean posterior under the prior that was given. */
  readonly next: Float64Array;
  /** The mean log-likelihood of that prior, up to a constant. */
  readonly logLikelihood: number;
}

const MOST_ROUNDS = 1000;
/** How far below its maximum the mean log-likelihood may be left. */
const LIKELIHOOD_GAP = 1e-8;
const LEAST_MOVE = 1e-9;

/** One pass of Saerens et al.'s EM over the target rows, in O(rows * classes). */
export function emStep(target: Scores, sourcePrior: Float64Array, prior: Float64Array): EmStep {
  const weights = prior.map((share, k) => share / sourcePrior[k]);
  const pull = new Float64Array(prior.length);
  let logLikelihood = 0;
  for (const row of target) {
    let evidence = Number.MIN_VALUE;
    for (let k = 0; k < row.length; k++) evidence += row[k] * weights[k];
    logLikelihood += Math.log(evidence);
    const share = 1 / Math.max(evidence, 1e-300);
    for (let k = 0; k < row.length; k++) pull[k] += row[k] * share;
  }
  return {
    next: normalise(pull.map((total, k) => total * weights[k])),
    logLikelihood: logLikelihood / target.length,
  };
}

/** The likelihood is concave, so its gap is at most the greatest growth that EM still asks for. */
export function hasConverged(prior: Float64Array, next: Float64Array): boolean {
  return prior.every((share, k) => next[k] <= share * (1 + LIKELIHOOD_GAP));
}

/**
 * The maximum-likelihood prior (MLLS), by EM with squared extrapolation (Varadhan and Roland's SQUAREM).
 * A leap that would lower the likelihood gives way to two plain steps. `onRound` sees the likelihood.
 */
export function mlls(
  target: Scores,
  sourcePrior: Float64Array,
  onRound?: (logLikelihood: number) => void,
): Float64Array {
  let prior = sourcePrior;
  let longestLeap = 4;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const first = emStep(target, sourcePrior, prior);
    onRound?.(first.logLikelihood);
    if (hasConverged(prior, first.next)) return first.next;
    const second = emStep(target, sourcePrior, first.next);
    const move = first.next.map((share, k) => share - prior[k]);
    const bend = second.next.map((share, k) => share - first.next[k] - move[k]);
    const length = Math.min(longestLeap, Math.sqrt(dot(move, move) / dot(bend, bend)));
    // A share stays positive, or EM could never raise it again.
    const leap = prior.map((share, k) =>
      Math.max(share + 2 * length * move[k] + length ** 2 * bend[k], second.next[k] / 100),
    );
    const landed = length > 1 ? emStep(target, sourcePrior, normalise(leap)) : undefined;
    const isGain = landed !== undefined && landed.logLikelihood >= second.logLikelihood;
    if (length === longestLeap)
      longestLeap = isGain ? 4 * longestLeap : Math.max(4, longestLeap / 4);
    prior = isGain ? landed.next : second.next;
  }
  return prior;
}

/** MLLS shrunk towards the uniform prior, by an amount that depends on how large the shift looks. */
export function mapls(target: Scores, sourcePrior: Float64Array): Float64Array {
  const flat = uniform(sourcePrior.length);
  let prior = mlls(target, sourcePrior);
  const targetToFlat = klDivergence(prior, flat);
  const targetToSource = klDivergence(prior, sourcePrior);
  const sourceToFlat = klDivergence(sourcePrior, flat);
  const shareOf = (part: number, rest: number): number =>
    part > 0 ? part / (part + Math.max(rest, 0)) : 0;
  const trust =
    0.9 * shareOf(4 * targetToFlat, sourceToFlat) + 0.1 * shareOf(sourceToFlat, 4 * targetToSource);
  for (let round = 0, moved = 1; round < MOST_ROUNDS && moved > LEAST_MOVE; round++) {
    const next = emStep(target, sourcePrior, prior).next.map(
      (share, k) => trust * share + (1 - trust) * flat[k],
    );
    moved = next.reduce((most, share, k) => Math.max(most, Math.abs(share - prior[k])), 0);
    prior = next;
  }
  return prior;
}
