import { logGamma } from './distributions';

/**
 * P(Binomial(trials, rate) <= successes), to about nine digits even deep in the tail.
 * Sums the smaller tail outwards from its largest term, in O(sqrt(trials)).
 * jStat's own CDF rounds to ten decimals, and its incomplete beta drifts at large n.
 */
export function binomialCdf(successes: number, trials: number, rate: number): number {
  if (successes < 0) return 0;
  if (successes >= trials || rate <= 0) return 1;
  if (rate >= 1) return 0;
  return successes < trials * rate
    ? lowerTail(successes, trials, rate)
    : 1 - lowerTail(trials - successes - 1, trials, 1 - rate);
}

function lowerTail(successes: number, trials: number, rate: number): number {
  const logLargestTerm =
    logGamma(trials + 1) -
    logGamma(successes + 1) -
    logGamma(trials - successes + 1) +
    successes * Math.log(rate) +
    (trials - successes) * Math.log1p(-rate);
  let sum = 1;
  let term = 1;
  for (let k = successes; k > 0 && term > sum * Number.EPSILON; k--) {
    term *= (k * (1 - rate)) / ((trials - k + 1) * rate);
    sum += term;
  }
  return Math.exp(logLargestTerm) * sum;
}

/** The greatest k with `binomialCdf(k, trials, rate) < level`, or -1 if there is none. */
export function greatestCountBelow(level: number, trials: number, rate: number): number {
  let passing = -1;
  let failing = trials;
  while (failing - passing > 1) {
    const middle = Math.floor((passing + failing) / 2);
    if (binomialCdf(middle, trials, rate) < level) passing = middle;
    else failing = middle;
  }
  return passing;
}
