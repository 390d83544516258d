import { calibrate, compare, hierarchy } from '@hedgeset/public';
import { seededRandom, sum } from '@hedgeset/stats';
import { labelledRows, PETS } from '../../../test/support/examples';
import { readabilityOf } from './readability';

it('takes the lower median, and leaves out abstentions', () => {
  const none = { size: 0, nodeCount: 0, abstained: true };
  const sets = [100, 1, 20, 3].map((size) => ({ size, nodeCount: Math.min(size, 2) }));
  expect(readabilityOf([none, ...sets])).toEqual({
    medianSize: 3,
    singletonShare: 0.25,
    meanNodes: 1.75,
  });
  expect(readabilityOf([none])).toEqual({ medianSize: null, singletonShare: 0, meanNodes: null });
});

it('gives the figures of the predicted sets, in evaluate and about the same in compare', async () => {
  const rows = labelledRows(5, 401, seededRandom(0));
  const shared = { space: hierarchy(PETS), rows, fit: 'none', threads: 1 };
  const model = await calibrate({ ...shared, rule: 'readable', maxNodes: 2 });
  const sets = await Promise.all(rows.map((row) => model.predict(row)));
  const expected = {
    medianSize: sets.map(({ size }) => size).sort((a, b) => a - b)[200],
    singletonShare: sets.filter(({ size }) => size === 1).length / 401,
    meanNodes: sum(sets.map(({ nodes }) => nodes.length)) / 401,
  };
  expect(await model.evaluate(rows)).toMatchObject(expected);
  const { results } = await compare({
    ...shared,
    rules: ['readable'],
    maxNodes: [2],
    epsilons: [0.1],
  });
  // About half of these sets are one class, and most others two.
  expect(results[0].medianSize).toBe(results[0].singletonShare >= 0.5 ? 1 : 2);
  for (const figure of ['singletonShare', 'meanNodes'])
    expect(results[0][figure]).toBeCloseTo(expected[figure], 1);
});
