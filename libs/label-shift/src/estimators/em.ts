import { dot, klDivergence, normalise, uniform } from '@hedgeset/stats';
import { descend, type OnShare } from '../descend';
import { classCountOf, isShort, RowSum, shapeOf, type Scores, type ShortRow } from '../score-rows';

export interface EmStep {
  /** The mean posterior under the prior that was given. */
  readonly next: Float64Array;
  /** The slope of the likelihood in each share, which is also the factor by which EM changes it. */
  readonly growth: Float64Array;
  /** The mean log-likelihood of that prior, up to a constant. */
  readonly logLikelihood: number;
}

const MOST_ROUNDS = 1000;
const LEAST_MOVE = 1e-9;
const MOST_DESCENTS = 20;
/** A gain in the mean log-likelihood that is not worth another pass. */
const LEAST_GAIN = 1e-13;
/** At the maximum no share grows. */
const MOST_GROWTH = 1 + 1e-5;
/** Of an even share: where a class that should grow starts again. */
const FRESH_START = 0.01;

/** One pass of Saerens et al.'s EM over the target rows, in time linear in the scores they list. */
export function emStep(target: Scores, sourcePrior: Float64Array, prior: Float64Array): EmStep {
  const weights = prior.map((share, k) => share / sourcePrior[k]);
  const shape = shapeOf(target);
  const wholeShape = shape ? dot(shape, weights) : 0;
  const pull = new RowSum(classCountOf(target));
  let logLikelihood = 0;
  const shareOf = (evidence: number): number => {
    logLikelihood += Math.log(evidence + Number.MIN_VALUE);
    return 1 / Math.max(evidence, 1e-300);
  };
  let waiting: Float64Array[] = [];
  for (const row of target) {
    if (isShort(row)) pull.add(row, shareOf(weighShort(row, weights, wholeShape)));
    else if (waiting.push(row) === 4) {
      pull.addFour(waiting, weighFour(waiting, weights).map(shareOf));
      waiting = [];
    }
  }
  for (const row of waiting) pull.add(row, shareOf(dot(row, weights)));
  const pulls = pull.total(shape);
  return {
    next: normalise(pulls.map((total, k) => total * weights[k])),
    growth: pulls.map((total, k) => total / target.length / sourcePrior[k]),
    logLikelihood: logLikelihood / target.length,
  };
}

/** Four sums run at once, where one would wait for each addition. */
function weighFour(rows: readonly Float64Array[], weights: Float64Array): number[] {
  const [first, second, third, fourth] = rows;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let k = 0; k < weights.length; k++) {
    const weight = weights[k];
    a += first[k] * weight;
    b += second[k] * weight;
    c += third[k] * weight;
    d += fourth[k] * weight;
  }
  return [a, b, c, d];
}

function weighShort(row: ShortRow, weights: Float64Array, wholeShape: number): number {
  const { columns, values, rest, shape } = row;
  let listed = 0;
  let unlistedShape = wholeShape;
  for (let j = 0; j < columns.length; j++) {
    listed += values[j] * weights[columns[j]];
    unlistedShape -= shape[columns[j]] * weights[columns[j]];
  }
  return listed + rest * Math.max(0, unlistedShape);
}

/**
 * The maximum-likelihood prior (MLLS), which is EM's fixed point, by L-BFGS on the square roots of
 * the shares. They need no constraint, as the likelihood less the shares' sum peaks where that sum
 * is 1, and rare classes curve as much in them as common ones.
 */
export function mlls(target: Scores, sourcePrior: Float64Array, onShare?: OnShare): Float64Array {
  const squared = (roots: Float64Array): Float64Array => roots.map((root) => root * root);
  const loss = (roots: Float64Array, gradient: Float64Array): number => {
    const { growth, logLikelihood } = emStep(target, sourcePrior, squared(roots));
    roots.forEach((root, k) => (gradient[k] = 2 * root * (1 - growth[k])));
    return dot(roots, roots) - logLikelihood;
  };
  let best = emStep(target, sourcePrior, sourcePrior);
  for (let descent = 0; descent < MOST_DESCENTS; descent++) {
    const { next, growth } = best;
    // A root of 0 has no slope, so a share that is left there by mistake must be lifted.
    const start = next.map((share, k) =>
      Math.sqrt(growth[k] > MOST_GROWTH ? Math.max(share, FRESH_START / next.length) : share),
    );
    const roots = descend(loss, start, LEAST_GAIN, onShare);
    const step = emStep(target, sourcePrior, normalise(squared(roots)));
    if (!(step.logLikelihood > best.logLikelihood + LEAST_GAIN)) break;
    best = step;
    if (best.growth.every((factor) => factor <= MOST_GROWTH)) break;
  }
  return best.next;
}

/** MLLS shrunk towards the uniform prior, by an amount that depends on how large the shift looks. */
export function mapls(target: Scores, sourcePrior: Float64Array, onShare?: OnShare): Float64Array {
  const flat = uniform(sourcePrior.length);
  let prior = mlls(target, sourcePrior, onShare);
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
