import { afterBlock, NO_BETS, wealthOf } from '.';

/** Over every outcome of blocks of 3 rows, each a hit with probability `rate`, against a bound of 0.2. */
function expectedWealth(bets, block, lastBlock, rate) {
  if (block > lastBlock) return wealthOf(bets);
  return [1, 3, 3, 1].reduce((total, ways, hits) => {
    const chance = ways * rate ** hits * (1 - rate) ** (3 - hits);
    const next = afterBlock(bets, block, hits, 3, 0.2);
    return total + chance * expectedWealth(next, block + 1, lastBlock, rate);
  }, 0);
}

it.each([1, 2, 4])('bets fairly at the bound: after %i blocks, wealth averages the stake', (n) => {
  expect(expectedWealth(NO_BETS, 1, n, 0.2)).toBeCloseTo(n / (n + 1), 12);
  expect(expectedWealth(NO_BETS, 1, n, 0.19)).toBeLessThan(n / (n + 1));
});

describe('a stored list of three bets', () => {
  it('keeps its wealth, and gets only the stake that was left', () => {
    expect(expectedWealth([0.5, 2, 7], 4, 6, 0.2)).toBeCloseTo(9.5 + 1 / 4 - 1 / 7, 12);
  });

  it('keeps each bet on its own odds', () => {
    const bets = afterBlock([1, 1, 1], 1e9, 1, 1, 0.5);
    const gains = [1.3, 2, 5].map((odds) => expect.closeTo(odds / (1 + odds) / 0.5, 12));
    expect(bets.slice(0, 3)).toEqual(gains);
  });
});

it.each([0.001, 0.1, 0.5])('gains on odds 1%% above those of a bound of %d', (bound) => {
  const rate = (1.01 * bound) / (1 + 0.01 * bound);
  const rows = Math.round(1e6 / bound);
  expect(wealthOf(afterBlock(NO_BETS, 1, Math.round(rate * rows), rows, bound))).toBeGreaterThan(
    100,
  );
});

it('stays a number in JSON after overwhelming evidence', () => {
  const bets = afterBlock(NO_BETS, 1, 1e6, 1e6, 0.1);
  expect(JSON.parse(JSON.stringify(bets))).toEqual(bets);
});
