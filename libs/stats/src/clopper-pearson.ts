import { betaQuantile } from './distributions';

export type Interval = [low: number, high: number];

/** The exact two-sided interval for a binomial rate; it misses with probability at most `alpha`. */
export function clopperPearson(successes: number, trials: number, alpha: number): Interval {
  const lowerLimit = (count: number): number => {
    if (count === 0) return 0;
    // A closed form, where jStat's inverse loses accuracy at small alpha.
    return count === trials
      ? (alpha / 2) ** (1 / trials)
      : betaQuantile(alpha / 2, count, trials - count + 1);
  };
  // By symmetry, so that a tiny alpha is never subtracted from 1.
  return [lowerLimit(successes), 1 - lowerLimit(trials - successes)];
}
