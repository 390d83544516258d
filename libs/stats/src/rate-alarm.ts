/**
 * A test martingale against "each row is a hit with probability at most `bound`". It mixes bets of
 * several sizes, each started at every block with a share of the stake, so that it reacts to a change
 * however late that comes. By Ville's inequality its wealth ever reaches 1/α with probability at most α.
 */
export type Bets = readonly number[];

/**
 * Each bet is on the odds of a hit being this many times the bound's. It gains only if they are above
 * about the square root of that, so the least ratio sets the least excess that is ever seen.
 * Bets are stored by position: add ratios at the end.
 */
const ODDS_RATIOS = [1.3, 2, 5, 1.1, 1.03, 1.01];
/** Keeps wealth finite in JSON, and is far above any alarm level. */
const MOST_WEALTH = 1e100;

export const NO_BETS: Bets = ODDS_RATIOS.map(() => 0);

/**
 * `block` counts from 1. Where blocks end must not depend on the rows in them. A bet that a stored
 * list lacks starts from nothing and shares the stake still to be placed, so the total stays below 1.
 */
export function afterBlock(
  bets: Bets,
  block: number,
  hits: number,
  rows: number,
  bound: number,
): Bets {
  const stake = 1 / (block * (block + 1) * ODDS_RATIOS.length);
  return ODDS_RATIOS.map((ratio, bet) => {
    const logGain = hits * Math.log(ratio) - rows * Math.log1p((ratio - 1) * bound);
    return Math.min(MOST_WEALTH, ((bets[bet] ?? 0) + stake) * Math.exp(logGain));
  });
}

/** Leaves out the stake not yet placed, which only makes an alarm later. */
export function wealthOf(bets: Bets): number {
  return bets.reduce((total, wealth) => total + wealth);
}
