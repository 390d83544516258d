import { allowedMisses, atMostMisses, lastPassingStep, missCountTest, rowsNeeded } from '.';

describe('the walk', () => {
  it('stops one step before the first failure', () => {
    expect(lastPassingStep([[10], [30], [20]], atMostMisses(1), 99)).toBe(19);
  });

  it('does not step over a failure that later heals', () => {
    expect(lastPassingStep([[10, 12], [11, 13], [50]], atMostMisses(1), 99)).toBe(10);
  });

  it('lets a row that is covered again make room for another', () => {
    expect(lastPassingStep([[10, 12], [13], [50]], atMostMisses(1), 99)).toBe(49);
  });

  it('counts new misses before new covers within a step', () => {
    expect(lastPassingStep([[10, 20], [20]], atMostMisses(1), 99)).toBe(19);
  });

  it('runs to the end when nothing fails', () => {
    expect(lastPassingStep([[], [5]], atMostMisses(1), 99)).toBe(99);
  });
});

describe('the miss count', () => {
  it('allows one miss in 19 rows at epsilon 0.1, where the paper allows two', () => {
    expect(allowedMisses(19, { epsilon: 0.1 })).toBe(1);
  });

  it.each([
    [{ epsilon: 0.1 }, 9],
    [{ epsilon: 1 - 0.9 }, 9],
    [{ epsilon: 0.03 }, 33],
    [{ epsilon: 0.1, delta: 0.01 }, 44],
    [{ epsilon: 0.01, delta: 0.001 }, 688],
  ])('at %j needs %i rows, and says so', (rates, needed) => {
    expect(rowsNeeded(rates)).toBe(needed);
    expect(allowedMisses(needed, rates)).toBe(0);
    expect(() => missCountTest(needed - 1, rates)).toThrow(`at least ${needed} rows`);
  });
});
