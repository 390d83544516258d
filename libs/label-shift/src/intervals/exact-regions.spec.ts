import { seededRandom } from '@hedgeset/stats';
import { range } from '../../../../test/support/random-spaces';
import { cornersOf, exactCells } from '../../../../test/support/weight-polygon';
import {
  boxRegion,
  conditionalCells,
  credibleCells,
  eliminationBox,
  greatestWeight,
  jointCells,
  requireFewClasses,
  withLinearRegion,
} from '..';

const classes = ['a', 'b'];
const confusionOf = (source, target) => ({
  classes: ['a', 'b', 'c'].slice(0, target.length),
  source: source.map((row) => Float64Array.from(row)),
  target: Float64Array.from(target),
});
const near = (value) => (Array.isArray(value) ? value.map(near) : expect.closeTo(value, 6));
const endsOf = ({ lower, upper }) => Array.from(lower, (low, k) => [low, upper[k]]);
const refusal = (code, text) =>
  expect.objectContaining({ code, message: expect.stringMatching(text) });

// prettier-ignore
const MIXED = confusionOf([[500, 40], [100, 360]], [300, 700]);

describe('cells', () => {
  it('split delta evenly, over all rows or within each label', () => {
    expect(jointCells(MIXED, 0.06)).toEqual(exactCells(MIXED, 0.06));
    expect(conditionalCells(MIXED, 0.06)).toEqual(exactCells(MIXED, 0.06, true));
  });

  // Each cell's level is 0.01. The distribution function of Beta(a, 1) is x^a, and of Beta(2, 2) 3x² − 2x³.
  it.each([
    [3, 1, [0.01 ** (1 / 3), 1]],
    [1, 3, [0, 1 - 0.01 ** (1 / 3)]],
    [1, 1, [0, 1]],
    [3, 0, [1, 1]],
    [2, 2, [-1, 1].map((side) => 0.5 + side * Math.sin(Math.asin(0.99) / 3))],
  ])('of a Beta(%i, %i) posterior match its closed form', (alpha, beta, interval) => {
    const { predicted } = credibleCells({ ...MIXED, target: Float64Array.of(alpha, beta) }, 0.06);
    expect(predicted[0]).toEqual(near(interval));
  });
});

describe('the linear region', () => {
  it.each([
    [jointCells, true],
    [jointCells, false],
    [conditionalCells, true],
  ])('of %p is greatest at its best corner (warm: %p)', async (cellsOf, isWarm) => {
    const random = seededRandom(0);
    const gains = range(20).map(() => Float64Array.of(random() - 0.5, random() - 0.5));
    // prettier-ignore
    for (const confusion of [MIXED, confusionOf([[600, 0], [0, 400]], [1000, 0])]) {
      const cells = cellsOf(confusion, 0.05);
      const best = ([a, b]) => Math.max(...cornersOf(cells).map(([x, y]) => a * x + b * y));
      const found = await withLinearRegion(cells, ({ greatest }) => gains.map(greatest), isWarm);
      expect(found).toEqual(near(gains.map(best)));
    }
  });

  it('bounds a class seen once, and refuses by name one never seen', async () => {
    // prettier-ignore
    const boxFor = (count) =>
      withLinearRegion(jointCells(confusionOf([[9e5, 0], [1e5, count]], [500, 500]), 0.05), ({ box }) => box);
    expect(greatestWeight(classes, await boxFor(1))).toBeLessThan(Infinity);
    const box = await boxFor(0);
    expect(box.upper[0]).toBeLessThan(1);
    expect(() => greatestWeight(classes, box)).toThrow(
      refusal('unidentifiable_shift', 'too few rows of "b" to bound'),
    );
  });

  it('never takes a program without an optimum for a bound', async () => {
    // prettier-ignore
    const cells = conditionalCells(confusionOf([[900, 0], [100, 0]], [900, 100]), 0.05);
    await expect(withLinearRegion(cells, () => 0)).rejects.toThrow('HiGHS ended a weight program');
  });

  it('names only the prediction that no mix explains', async () => {
    // A fifth of each class is predicted as "c".
    // prettier-ignore
    const cells = jointCells(confusionOf([[8000, 0, 0], [0, 8000, 0], [2000, 2000, 9000]], [5000, 5000, 0]), 0.05);
    await expect(withLinearRegion(cells, () => 0)).rejects.toThrow('predicted as "c", which');
  });
});

it('is greatest on a box at the upper end of each gain and the lower end of each loss', () => {
  const region = boxRegion({ lower: Float64Array.of(1, 3), upper: Float64Array.of(2, 5) });
  expect(region.greatest(Float64Array.of(10, -1))).toBe(17);
});

// prettier-ignore
describe('elimination, worked on paper', () => {
  const solved = (joint, predicted) => endsOf(eliminationBox({ classes, joint, predicted }));
  const [zero, one] = [[0, 0], [1, 1]];

  it('divides the ends crosswise', () => {
    expect(solved([[[2, 4], zero], [zero, [5, 10]]], [[8, 12], [0, 0]])).toEqual(near([[2, 6], [0, 0]]));
  });

  it('carries a negative weight back before it is cut off at 0', () => {
    // The factor is [1/4, 1], the second pivot [4, 5.75] and its right side [-6, 3].
    const box = solved([[[2, 4], [1, 2]], [[1, 2], [6, 6]]], [[4, 8], [2, 4]]);
    expect(box).toEqual(near([[(4 - 1.5) / 4, (8 + 3) / 2], [0, 0.75]]));
  });

  it('goes on past a negative pivot', () => {
    expect(solved([[one, [2, 2]], [[2, 2], one]], [[5, 5], [4, 4]])).toEqual(near([[1, 1], [2, 2]]));
  });

  it.each([[[1, 2]], [[0, 1]]])('stops at a pivot that ends at 0, from the cell %j', (cell) => {
    expect(() => solved([[one, one], [one, cell]], [one, one])).toThrow('"b": its pivot could be 0');
  });
});

it('bounds the weights of up to 256 classes', () => {
  expect(() => requireFewClasses(256)).not.toThrow();
  expect(() => requireFewClasses(257)).toThrow(
    refusal('limit_exceeded', '257 classes takes 66049'),
  );
});
