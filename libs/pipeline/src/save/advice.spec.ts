import { calibrate, flat, years } from '@hedgeset/public';
import { normalise, randomIndex, seededRandom } from '@hedgeset/stats';
import { drawFrom, labelledRows } from '../../../../test/support/examples';
import { range } from '../../../../test/support/random-spaces';

const space = years(1800, 2020);
const adviceOf = (model) => model.toJSON().forecast.advice;

/** Five equal answers, which are right for a share of the rows. The others scatter, or with `isTelling` false do not. */
function questions(rightShare, isTelling) {
  const random = seededRandom(5);
  const anyYear = () => 1820 + randomIndex(180, random);
  return range(400).map(() => {
    const [label, guess, isRight] = [anyYear(), anyYear(), random() < rightShare];
    const answer = () => (isRight ? label : isTelling ? anyYear() : guess);
    return { label, samples: range(5).map(() => String(answer())) };
  });
}

it('does not advise a limit within which no row would be answered', async () => {
  const rows = questions(0.6, false);
  const model = await calibrate({ space, rows });
  expect(model.toJSON().forecast.meanSize).toBeGreaterThan(10);
  expect((await calibrate({ space, rows, maxSize: 10 })).toJSON().forecast.answeredShare).toBe(0);
  expect(adviceOf(model) ?? '').not.toContain('--max-size');
});

it('advises one that answers, and says how many', async () => {
  const rows = questions(0.6, true);
  const { answeredShare } = (await calibrate({ space, rows, maxSize: 10 })).toJSON().forecast;
  expect(adviceOf(await calibrate({ space, rows }))).toBe(
    `For short answers on about ${Math.round(100 * answeredShare)}% of rows, and "not sure" on the others, try --max-size 10.`,
  );
});

const longTailed = (() => {
  const random = seededRandom(1);
  return range(600).map(() => {
    const slope = 1 + 2 * random();
    const scores = [...normalise(Float64Array.from(range(200), (rank) => (rank + 1) ** -slope))];
    return { scores, label: drawFrom(scores, random) };
  });
})();

it('advises the readable rule where sets are padded, and not to a model that has it', async () => {
  const options = { space: flat(range(200)), rows: longTailed, epsilon: 0.1 };
  const [price, readable] = [
    await calibrate(options),
    await calibrate({ ...options, rule: 'readable' }),
  ];
  expect(price.toJSON().forecast.paddedShare).toBeGreaterThan(0.2);
  expect(adviceOf(price)).toContain('--rule readable');
  expect(adviceOf(readable) ?? '').not.toContain('--rule readable');
});

it('advises a wider limit only where it answers more', async () => {
  const rows = labelledRows(6, 800, seededRandom(1));
  const model = await calibrate({ rows, maxSize: 1 });
  expect(adviceOf(model)).toMatch(/^To answer about \d+% of rows, try --max-size 3\.$/);
  const hopeless = await calibrate({ space, rows: questions(0.3, false), maxSize: 1 });
  expect(adviceOf(hopeless)).toBeUndefined();
});
