import { randomIndex, seededRandom } from '@hedgeset/stats';
import { range } from '../../../test/support/random-spaces';
import {
  allowedMisses,
  atMostMisses,
  isMissedAt,
  lastPassingStep,
  missCountTest,
  rowsNeeded,
} from '.';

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

  it('stops where a count at every step does, on paths full of ties', () => {
    const random = seededRandom(0);
    for (const trial of range(500)) {
      // Whether each row is missed at each step; none is at step 0.
      const table = range(6).map(() => range(8).map((step) => random() < step / 12));
      const spans = table.map((row) =>
        range(8).filter((step) => step > 0 && row[step] !== row[step - 1]),
      );
      const allowed = randomIndex(6, random);
      const failure = range(8).findIndex(
        (step) => table.filter((row) => row[step] || row[step - 1]).length > allowed,
      );
      expect([trial, lastPassingStep(spans, atMostMisses(allowed), 7)]).toEqual([
        trial,
        failure < 0 ? 7 : failure - 1,
      ]);
      expect(spans.map((row) => range(8).map((step) => isMissedAt(row, step)))).toEqual(table);
    }
  });

  it('asks the test once a step, after all the misses of that step', () => {
    const calls = [];
    const test = {
      miss: (row) => calls.push(`miss ${row}`),
      cover: (row) => calls.push(`cover ${row}`),
      passes: () => calls.push('ask') > 0,
    };
    lastPassingStep([[1, 2, 3], [2], [2]], test, 99);
    expect(calls.join()).toBe('miss 0,ask,miss 1,miss 2,ask,cover 0,miss 0,ask');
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
    expect(lastPassingStep([[5], [7]], missCountTest(needed, rates), 99)).toBe(4);
  });

  it('needs a chance of no miss that is below delta, not equal to it', () => {
    const rates = { epsilon: 0.5, delta: 0.5 };
    expect([allowedMisses(1, rates), rowsNeeded(rates)]).toEqual([-1, 2]);
  });

  it.each([
    [1, { epsilon: 0.1 }, 0, /at epsilon 0.1 needs .* there is 1\. .* raise epsilon\.$/],
    [2, { epsilon: 0.1, delta: 0.2 }, 0, /0.1 and delta 0.2 .* are 2\. .* epsilon or delta\.$/],
    [2, { epsilon: 0.1 }, 3, /after 3 were set aside/],
  ])(
    'refuses %i rows at %j with %i set aside, and says what to change',
    (rows, rates, fitRows, text) => {
      expect(() => missCountTest(rows, rates, fitRows)).toThrow(
        expect.objectContaining({ code: 'too_few_rows', message: expect.stringMatching(text) }),
      );
    },
  );
});
