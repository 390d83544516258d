import { InputError } from '@hedgeset/errors';
import { floorOfShare, greatestCountBelow, leastCountWithShare } from '@hedgeset/stats';
import type { WalkTest } from './walk';

/** The allowed miss rate, and for a PAC guarantee the chance that calibration fails to meet it. */
export interface ErrorRates {
  readonly epsilon: number;
  readonly delta?: number;
}

/**
 * How many of the rows may be missed; -1 if even none is too many.
 * Marginal: `misses + 1 <= (n + 1) epsilon`, one fewer than Zhang, Li and Bastani print.
 * PAC: `BinomialCdf(misses; n, epsilon) < delta`.
 */
export function allowedMisses(rows: number, { epsilon, delta }: ErrorRates): number {
  return delta === undefined
    ? floorOfShare(rows + 1, epsilon) - 1
    : greatestCountBelow(delta, rows, epsilon);
}

/** The fewest rows with which `allowedMisses` is not negative. */
export function rowsNeeded(rates: ErrorRates): number {
  if (rates.delta === undefined) return leastCountWithShare(rates.epsilon) - 1;
  const estimate = Math.ceil(Math.log(rates.delta) / Math.log1p(-rates.epsilon));
  return estimate > 1e9 || allowedMisses(estimate, rates) >= 0 ? estimate : estimate + 1;
}

function tooFewRows(rows: number, needed: number, { epsilon, delta }: ErrorRates): InputError {
  const rates =
    delta === undefined ? `epsilon ${epsilon}` : `epsilon ${epsilon} and delta ${delta}`;
  return new InputError(
    'too_few_rows',
    `Calibrating at ${rates} needs at least ${needed} rows, and there ${rows === 1 ? 'is' : 'are'} ${rows}. Add rows, or raise ${delta === undefined ? 'epsilon' : 'epsilon or delta'}.`,
  );
}

export function atMostMisses(allowed: number): WalkTest {
  let misses = 0;
  return {
    miss: () => void misses++,
    cover: () => void misses--,
    passes: () => misses <= allowed,
  };
}

/** The test for rows drawn like the ones to come. `fitRows` more were set aside, which a refusal allows for. */
export function missCountTest(rows: number, rates: ErrorRates, fitRows = 0): WalkTest {
  const allowed = allowedMisses(rows, rates);
  if (allowed < 0) {
    const error = tooFewRows(rows, rowsNeeded(rates), rates);
    if (fitRows > 0)
      error.message += ` That is after ${fitRows} were set aside for fitting, which --fit-share changes.`;
    throw error;
  }
  return atMostMisses(allowed);
}
