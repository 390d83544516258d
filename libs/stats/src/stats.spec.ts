import {
  binomialCdf,
  clopperPearson,
  floorOfShare,
  greatestCountBelow,
  leastCountWithShare,
  seededRandom,
  shuffled,
} from '.';

/** In exact integer arithmetic, for a rate of one tenth. */
function exactCdf(successes, trials) {
  const n = BigInt(trials);
  let term = 9n ** n;
  let sum = term;
  for (let k = 1n; k <= BigInt(successes); k++) sum += term = (term * (n - k + 1n)) / (9n * k);
  return Number((sum * 10n ** 60n) / 10n ** n) / 1e60;
}

describe('binomialCdf', () => {
  it.each([
    [0, 9],
    [1, 19],
    [5, 19],
    [480, 5000],
    [560, 5000],
    [2300, 27000],
    [2700, 27000],
  ])('matches integer arithmetic at %i of %i', (successes, trials) => {
    expect(binomialCdf(successes, trials, 0.1) / exactCdf(successes, trials)).toBeCloseTo(1, 8);
  });

  it('is right near the mean of a million trials', () => {
    expect(binomialCdf(99_990, 1e6, 0.1)).toBeCloseTo(0.48755, 5);
  });

  it.each([
    [-1, 5, 0.3, 0],
    [-1, 5, 0, 0],
    [5, 5, 0.3, 1],
    [5, 5, 1, 1],
    [0, 0, 0.3, 1],
    [0, 5, 0, 1],
    [4, 5, 1, 0],
    [4, 5, 1.5, 0],
    [4, 5, -0.5, 1],
    [900_000, 1e6, 0.1, 1],
  ])('is certain at %i of %i with a rate of %d', (successes, trials, rate, chance) => {
    expect(binomialCdf(successes, trials, rate)).toBe(chance);
  });

  it('is inverted by greatestCountBelow', () => {
    const count = greatestCountBelow(0.01, 5000, 0.1);
    expect(exactCdf(count, 5000)).toBeLessThan(0.01);
    expect(exactCdf(count + 1, 5000)).toBeGreaterThanOrEqual(0.01);
    expect(greatestCountBelow(0.01, 43, 0.1)).toBe(-1);
  });
});

describe('clopperPearson', () => {
  it.each([
    [3, 10, 0.05],
    [1, 27000, 2e-6],
    [2500, 27000, 2e-6],
    [40, 1e6, 1e-9],
    [300_000, 1e6, 1e-6],
  ])('leaves half of alpha in each tail at %i of %i', (successes, trials, alpha) => {
    const [low, high] = clopperPearson(successes, trials, alpha);
    expect(binomialCdf(successes, trials, high) / (alpha / 2)).toBeCloseTo(1, 3);
    expect(binomialCdf(trials - successes, trials, 1 - low) / (alpha / 2)).toBeCloseTo(1, 3);
  });

  it('leaves no more than that at any small count, or any near the end', () => {
    const tails = [1, 2, 5, 30, 1000, 100_000].flatMap((trials) =>
      [1, 2, 3, 10, trials - 10, trials - 2, trials - 1, trials]
        .filter((count) => count >= 1 && count <= trials)
        .flatMap((count) =>
          [0.2, 0.01, 1e-4, 1e-7].map((alpha) => {
            const [low] = clopperPearson(count, trials, alpha);
            return [count, trials, alpha, (1 - binomialCdf(count - 1, trials, low)) / (alpha / 2)];
          }),
        ),
    );
    expect(tails.filter(([, , , ratio]) => !(ratio < 1.01))).toEqual([]);
  });

  it('has a closed form at the ends', () => {
    expect(clopperPearson(0, 1000, 1e-10)[1]).toBeCloseTo(1 - 5e-11 ** (1 / 1000), 8);
    expect(clopperPearson(0, 20, 0.05)).toEqual([0, expect.closeTo(1 - 0.025 ** (1 / 20), 8)]);
    expect(clopperPearson(20, 20, 0.05)).toEqual([expect.closeTo(0.025 ** (1 / 20), 8), 1]);
  });
});

it('takes ranks in decimal arithmetic', () => {
  expect(floorOfShare(10, 1 - 0.9)).toBe(1);
  expect(floorOfShare(100, 0.29)).toBe(29);
  expect(floorOfShare(99, 0.1)).toBe(9);
  expect([0.1, 0.3, 1e-16].map(leastCountWithShare)).toEqual([10, 4, Infinity]);
});

it('shuffles evenly, and the same way for the same seed', () => {
  const counts = new Map();
  for (let seed = 0; seed < 3000; seed++) {
    const order = shuffled(['a', 'b', 'c'], seededRandom(seed)).join('');
    counts.set(order, (counts.get(order) ?? 0) + 1);
  }
  expect(counts.size).toBe(6);
  for (const count of counts.values()) expect(Math.abs(count - 500)).toBeLessThan(80);
  expect(seededRandom(7)()).toBe(seededRandom(7)());
});
