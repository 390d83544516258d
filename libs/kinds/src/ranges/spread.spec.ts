import { calibrate, describeSet, Model, years } from '@hedgeset/public';
import { denseScores } from '@hedgeset/solver';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { range } from '../../../../test/support/random-spaces';
import { distinctSpans } from './answers';
import { piecesOf } from './pieces';
import { unfittedSpread } from './spread';

const random = seededRandom(0);
const space = years(1000, 2029);
/** Most labels are recent, which must not put recent years in every set. */
const rows = range(400).map(() => {
  const label = 2020 - Math.floor(900 * random() ** 4);
  const answer = () =>
    Math.min(
      2029,
      label + (random() < 0.5 ? 0 : Math.round((2030 - label) * 0.2 * (random() - 0.5))),
    );
  return {
    label,
    samples: range(3).map(() =>
      String(random() < 0.1 ? 1200 + randomIndex(800, random) : answer()),
    ),
  };
});

it('spreads answers to a probability of 1, in few pieces on any line', () => {
  const answers = [5, 5, 300]
    .map((from) => ({ from, to: from, mass: 1 }))
    .concat({ from: 290, to: 320, mass: 1 });
  const on = (count) => piecesOf(distinctSpans(answers, 0, count), unfittedSpread(count, 0), count);
  expect(sum(denseScores(on(1000), 1000))).toBeCloseTo(1, 10);
  expect(on(1e8).values.length).toBeLessThan(on(1000).values.length + 20);
});

it('joins the nearest of many answers, and loses none', () => {
  const answers = range(500).map((i) => ({ from: i * i, to: i * i, mass: 1 }));
  const spans = distinctSpans(answers, 0, 1e6);
  expect(spans).toHaveLength(32);
  expect(
    answers.every(({ from }) => spans.some((span) => span.from <= from && from <= span.to)),
  ).toBe(true);
});

describe.each(['price', 'mass'])('years by the %s rule', (rule) => {
  it('have an answer in every interval, and keep the promise once stored', async () => {
    const calibrated = await calibrate({ space, rule, rows: rows.slice(0, 200), threads: 1 });
    const model = Model.fromJSON(JSON.parse(JSON.stringify(calibrated)));
    for (const row of rows.slice(200)) {
      const said = row.samples.map(Number);
      for (const { from, to } of (await model.predict(row)).nodes)
        expect(said.some((year) => from <= year && year <= to)).toBe(true);
    }
    expect((await model.evaluate(rows.slice(200), { threads: 1 })).coverage).toBeGreaterThan(0.82);
  });
});

it.each([[['no idea', null]], [['2150']], [[2150, 12]]])(
  'says that %j is no evidence',
  async (samples) => {
    const model = await calibrate({ space, rows, threads: 1 });
    const set = await model.predict({ samples });
    expect(set).toMatchObject({ noEvidence: true });
    // Half of the labels lie in the last 60 years.
    expect(set.nodes.map(({ from, to }) => from > 1900 && to > 1960)).toEqual([true]);
    expect(describeSet(set)).toMatch(/no answer was read/);
    expect(await model.predict({ samples: ['1861'] })).not.toHaveProperty('noEvidence');
  },
);
