import { code } from '@hedgeset/public';
import { meanOver, parsingOnce, sampleSplits } from '../support/llm-trials';

it.each([
  ['humaneval-gpt4', 0.1, 0.55],
  ['humaneval-gpt4', 0.2, 0.9],
  ['humaneval-codegen', 0.2, 0.14],
])('covers %s at epsilon %d, and keeps %d of the code', async (name, epsilon, leastKept) => {
  const splits = await sampleSplits(name, 30);
  const { coverage, meanKeptFraction } = await parsingOnce(() =>
    meanOver(splits, { space: code('python'), epsilon }),
  );
  // The promise is about the expected coverage; this is two standard errors of a mean of 30 splits.
  const noise = 2 * Math.sqrt((epsilon * (1 - epsilon) * (1 / 110 + 1 / 54)) / splits.length);
  expect(coverage).toBeGreaterThanOrEqual(1 - epsilon - noise);
  expect(meanKeptFraction).toBeGreaterThanOrEqual(leastKept);
});
