import { calibrate, code, dates, numbers, years } from '@hedgeset/public';
import { bestFixedInterval, meanOver, resplits, resplitsOf } from '../support/llm-trials';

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

it('answers over half of the questions within 11 years', async () => {
  const options = { space: years(1000, 2029), maxSize: 11, epsilon: 0.25, delta: 0.1 };
  const { coverage, answeredShare } = await meanOver(await resplits('years/mistral', 30), options);
  expect(coverage).toBeGreaterThanOrEqual(0.75);
  expect(answeredShare).toBeGreaterThanOrEqual(0.55);
});

it.each([
  [
    'dates/bigbench-codex',
    { space: dates('1890-01-01', '2029-12-31'), maxNodes: 2, epsilon: 0.15 },
    100,
    15,
  ],
  ['numbers/svamp-codex', { space: numbers(0, 1e8, 1), maxNodes: 3, epsilon: 0.1 }, 30, 1.5],
])('gives short answers on %s', async (name, options, splits, most) => {
  const { coverage, meanSize } = await meanOver(
    await resplitsOf(`${name}.jsonl.gz`, splits),
    options,
  );
  // Two standard errors of the mean over the splits.
  expect(coverage).toBeGreaterThanOrEqual(1 - options.epsilon - 0.009);
  expect(meanSize).toBeLessThanOrEqual(most);
});

it('reads free-text days, of which a few are written day first, with no option', async () => {
  const [{ rows }] = await resplitsOf('dates/nq-mistral.jsonl.gz', 1);
  const model = await calibrate({ space: dates('1000-01-01', '2029-12-31'), rows, threads: 1 });
  expect(model.space.dateOrder).toBe('month-first');
});
