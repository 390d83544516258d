import { dirichlet, randomIndex, seededRandom, uniform } from '@hedgeset/stats';
import { Matrix, solve } from 'ml-matrix';
import { range } from '../../../test/support/random-spaces';
import { asSource, gaussianRows } from '../../../test/support/shifted-rows';
import {
  conditionalCells,
  credibleCells,
  hardConfusion,
  jointCells,
  labelCountsOf,
  posteriorOf,
  withRegion,
} from '.';

const boxOf = (cells, method) => withRegion(cells, method, ({ box }) => box);
const holds = ({ lower, upper }, weights) =>
  weights.every((w, k) => w >= lower[k] - 1e-7 && w <= upper[k] + 1e-7);
const counts = (source, target) => ({
  classes: ['a', 'b'],
  source: source.map((row) => Float64Array.from(row)),
  target: Float64Array.from(target),
});

function randomShift(seed) {
  const random = seededRandom(seed);
  const count = 2 + randomIndex(4, random);
  const prior = dirichlet(count, 3, random);
  const [source, target] = [uniform(count), prior].map((mix) =>
    asSource(gaussianRows(mix, 3000, random)),
  );
  return { random, count, prior, confusion: hardConfusion(source, target.scores) };
}

it.each(['exact', 'credible'])(
  'keeps the lp box within the elimination box, and every solution within both (%s cells)',
  async (kind) => {
    let solutions = 0;
    for (const seed of range(25)) {
      const { random, confusion } = randomShift(seed);
      const cells =
        kind === 'exact'
          ? jointCells(confusion, 0.05)
          : credibleCells(posteriorOf(confusion, [confusion, confusion]), 0.05);
      const [lp, elimination] = [await boxOf(cells, 'lp'), await boxOf(cells, 'elimination')];
      expect([holds(elimination, [...lp.lower]), holds(elimination, [...lp.upper])]).toEqual([
        true,
        true,
      ]);
      for (const sample of range(200)) {
        const within = ([low, high]) =>
          low + (high - low) * (sample % 2 ? random() : Math.round(random()));
        const weights = solve(
          new Matrix(cells.joint.map((row) => row.map(within))),
          Matrix.columnVector(cells.predicted.map(within)),
        ).to1DArray();
        if (weights.some((weight) => weight < 0)) continue;
        solutions++;
        expect([seed, holds(lp, weights), holds(elimination, weights)]).toEqual([seed, true, true]);
      }
    }
    expect(solutions).toBeGreaterThan(3000);
  },
);

it('holds the true weights, and more tightly given the class counts', async () => {
  for (const seed of range(25)) {
    const { count, prior, confusion } = randomShift(seed);
    const [joint, conditional] = [
      await boxOf(jointCells(confusion, 0.01), 'lp'),
      await boxOf(conditionalCells(confusion, 0.01), 'lp'),
    ];
    const labelCounts = labelCountsOf(confusion);
    expect(holds(joint, [...prior.map((share) => share * count)])).toBe(true);
    expect(holds(conditional, [...prior.map((share, k) => (share * 3000) / labelCounts[k])])).toBe(
      true,
    );
    expect(Math.max(...conditional.upper)).toBeLessThan(Math.max(...joint.upper));
  }
});

it('leaves a class that the source lacks unbounded, where elimination cannot go on', async () => {
  const cells = jointCells(
    counts(
      [
        [900, 0],
        [100, 0],
      ],
      [500, 500],
    ),
    0.05,
  );
  expect((await boxOf(cells, 'lp')).upper[1]).toBe(Infinity);
  await expect(boxOf(cells, 'elimination')).rejects.toThrow(
    /class "b": its pivot could be 0.*--intervals lp/,
  );
});

it.each(['lp', 'elimination'])(
  'takes an empty region as evidence against label shift (%s)',
  async (method) => {
    const cells = jointCells(
      counts(
        [
          [7000, 3000],
          [3000, 7000],
        ],
        [9990, 10],
      ),
      0.05,
    );
    await expect(boxOf(cells, method)).rejects.toThrow(
      /predicted as "[ab]".*more than the class mix has changed/,
    );
  },
);
