import { code, years } from '@hedgeset/core';
import { bestFixedInterval, meanOver, resplits } from '../support/llm-trials';

it('covers years with under half the best fixed interval', async () => {
  const splits = await resplits('years/mistral', 50);
  const { coverage, meanSize } = await meanOver(splits, { space: years(1000, 2029), maxNodes: 2 });
  expect(coverage).toBeGreaterThanOrEqual(0.895);
  expect(meanSize).toBeLessThanOrEqual(
    bestFixedInterval([...splits[0].rows, ...splits[0].test], 0.9) / 2,
  );
});

describe.each(['mbpp', 'next-line'])('code/%s', (name) => {
  it.each([0.1, 0.2, 0.5])('is covered at epsilon %d', async (epsilon) => {
    const splits = await resplits(`code/${name}`, 30);
    const { coverage, meanKeptFraction } = await meanOver(splits, {
      space: code('python'),
      epsilon,
    });
    // The promise is about the expected coverage; this is two standard errors of a mean of 30 splits.
    const noise =
      2 *
      Math.sqrt(
        (epsilon * (1 - epsilon) * (1 / splits[0].rows.length + 1 / splits[0].test.length)) /
          splits.length,
      );
    expect(coverage).toBeGreaterThanOrEqual(1 - epsilon - noise);
    expect(meanKeptFraction).toBeGreaterThan(0);
  });
});
