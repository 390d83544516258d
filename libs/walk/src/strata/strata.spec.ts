import { classesOf, flat } from '@hedgeset/kinds';
import { seededRandom } from '@hedgeset/stats';
import { range } from '../../../../test/support/random-spaces';
import { stepsByClass, stepsByCluster, stepsByGroup } from './strata';

const classes = classesOf(flat(['a', 'b', 'c']));

/** Rows first missed at `offset + 1`, `offset + 2` and so on: the step is `offset` plus the misses allowed. */
const stratum = (key, count, offset) => range(count).map((i) => ({ key, path: [offset + i + 1] }));

const tooFew = (text) =>
  expect.objectContaining({ code: 'too_few_rows', message: expect.stringMatching(text) });

describe('thresholds by group', () => {
  const rows = [...stratum('y', 50, 200), ...stratum('x', 29, 100)];

  it('rest on each group alone', () => {
    expect(stepsByGroup(rows, { epsilon: 0.1 })).toEqual({
      groups: ['x', 'y'],
      steps: [102, 204],
      rows: [29, 50],
      warnings: [],
    });
  });

  it('share delta', () => {
    // Of 29 rows, P(no miss) is 0.047 and P(≤ 1) 0.199; of 50, P(≤ 2) is 0.112 and P(≤ 3) 0.250.
    expect(stepsByGroup(rows, { epsilon: 0.1, delta: 0.3 }).steps).toEqual([100, 202]);
  });

  it('are refused if one group is too small for its part of delta', () => {
    expect(() => stepsByGroup(rows, { epsilon: 0.1, delta: 0.06 })).toThrow(
      tooFew('at least 34 rows, and "x" has 29'),
    );
  });
});

describe('thresholds by class', () => {
  const rows = [...stratum(2, 50, 200), ...stratum(0, 29, 100)];

  it('rest on each class alone', () => {
    expect(stepsByClass([...rows, ...stratum(1, 9, 300)], classes, { epsilon: 0.1 })).toEqual({
      steps: [102, 300, 204],
      rows: [29, 9, 50],
      warnings: [],
    });
  });

  it.each([0, 8])('keep a class of %i rows in every set', (count) => {
    expect(stepsByClass([...rows, ...stratum(1, count, 300)], classes, { epsilon: 0.1 })).toEqual({
      steps: [102, 0, 204],
      rows: [29, count, 50],
      warnings: [expect.stringMatching(/^"b" will be in every set.* at least 9 rows/)],
    });
  });

  it('give an unseen class no threshold, even where one row would do', () => {
    expect(stepsByClass(rows, classes, { epsilon: 0.5 }).steps).toEqual([114, 0, 224]);
  });

  it('share delta among all the classes, seen or not', () => {
    expect(stepsByClass(rows, classes, { epsilon: 0.1, delta: 0.3 }).steps).toEqual([100, 0, 201]);
  });

  it('are refused if no class has rows enough', () => {
    expect(() => stepsByClass(rows, classes, { epsilon: 0.01 })).toThrow(
      tooFew('No class .* at least 99 rows'),
    );
  });
});

describe('thresholds by cluster', () => {
  const four = classesOf(flat(['a', 'b', 'c', 'd']));
  const clustered = (count) => {
    const rows = [0, 1e4, 0, 1e4].flatMap((offset, key) => stratum(key, count, offset));
    return stepsByCluster(rows, four, { epsilon: 0.1 }, seededRandom(0));
  };

  it('are shared by classes that are equally hard', () => {
    const { steps, rows, fitRows } = clustered(200);
    expect(steps).toEqual([steps[0], steps[1], steps[0], steps[1]]);
    expect([steps[0] < 200, steps[1] > 1e4]).toEqual([true, true]);
    expect([fitRows, rows[0] + rows[1]]).toEqual([240, 560]);
  });

  it('are one threshold where rows are few', () => {
    expect(clustered(50).rows).toEqual([140, 140, 140, 140]);
  });
});
