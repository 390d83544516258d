import * as replies from '../../../../test/support/replies';
import { calibrate, solve } from '@hedgeset/public';
import { Model } from '@hedgeset/public';
import { seededRandom, sum } from '@hedgeset/stats';
import { describeSet, years } from '..';
import { collect } from '../../../../test/support/data';
import { yearQuestions } from '../../../../test/support/llm-rows';
import { findYears } from './find-years';
import { Smoother, UNFITTED_SMOOTHING } from './smoothing';
import { evidenceFromReply, evidenceFromSamples } from './year-evidence';

const space = years(1000, 2029);
const masses = ({ values }) =>
  values.map(({ from, to, mass }) => [from, to, Number(mass.toFixed(6))]);

it.each([
  ['1979', 1979],
  ['14 December 1972', 1972],
  ['December 14,1972.', 1972],
  ['c. 1850', 1850],
  ['c.1850', 1850],
  ['2020-04-06', 2020],
  ['2011-12-25T10:00:00Z', 2011],
  ['2013-03', 2013],
  ['25.12.1994', 1994],
  ['12/25/1994', 1994],
  ['It cost $1500 and sold 12,000 copies in 1984', 1984],
  ['Apollo 11, in 1969', 1969],
  ['44 BC', -44],
  ['about 2560 B.C.E.', -2560],
  ['AD 79', 79],
  ['79 CE', 79],
  ['in 476.', 476],
  ['800', 800],
  ['the 1940s', 1940, 1949],
  ["the 1960's", 1960, 1969],
  ['the 1800s', 1800, 1899],
  ['the 19th century', 1800, 1899],
  ['1993-94', 1993, 1994],
  ['1999–00 season', 1999, 2000],
  ['1604–1611 for the sonnets', 1604, 1611],
  ['from 1914 to 1918', 1914, 1918],
  ['58-50 BC', -58, -50],
])('finds the year in %j', (...[text, from, to = from]) => {
  expect(findYears(text)[0]).toMatchObject({ from, to });
});

it.each(['no idea', '', 'season 6', '0.1234', '123456', 'about 300 people', '14 December'])(
  'finds no year in %j',
  (text) => {
    expect(findYears(text)).toEqual([]);
  },
);

it('takes an answer with no year as no evidence', () => {
  expect(evidenceFromSamples(['1993', 'no idea', 1994, null], space)).toEqual(
    evidenceFromSamples(['1993', '1994'], space),
  );
});

it('puts token alternatives on prefixes, and the unlisted rest on the prefix so far', () => {
  expect(masses(evidenceFromReply(replies.chat, space))).toEqual([
    [1980, 1989, 0.15],
    [1978, 1978, 0.8 * 0.3],
    [1970, 1979, 0.08],
    [1979, 1979, 0.8 * 0.6],
  ]);
});

it('weighs echoed candidates by their likelihood, past the years in the prompt', () => {
  const echo = (year, p) => ({
    text: `After 1945? ${year}`,
    logprobs: { tokens: ['After 1945?', ` ${year}`], token_logprobs: [null, Math.log(p)] },
  });
  expect(
    masses(evidenceFromReply({ choices: [echo(1950, 0.03), echo(1960, 0.01)] }, space)),
  ).toEqual([
    [1950, 1950, 0.75],
    [1960, 1960, 0.25],
  ]);
});

it('smooths by the Laplace kernel, written out', () => {
  const smoothed = new Smoother(space, UNFITTED_SMOOTHING).probabilities(
    evidenceFromSamples([1500], space),
  );
  const laplace = (distance, scale) => Math.tanh(0.5 / scale) * Math.exp(-distance / scale);
  const expected = (distance) =>
    0.2 * laplace(distance, 1) +
    0.2 * laplace(distance, 4) +
    0.15 * laplace(distance, 16) +
    0.05 / 1030;
  expect([smoothed[500], smoothed[497], smoothed[520], sum(smoothed)]).toEqual(
    [0.4 + expected(0), expected(3), expected(20), 1].map((p) => expect.closeTo(p, 10)),
  );
});

describe('calibrating on sampled answers', () => {
  const [rows, test] = [400, 1000].map((count) => yearQuestions(count, seededRandom(count)));

  it.each(['price', 'mass'])(
    'keeps the promise with smoothing stored in the model (%s)',
    async (rule) => {
      const model = await calibrate({
        space: years(1900, 2029),
        rows,
        rule,
        fit: 'none',
        maxNodes: 2,
        delta: 0.05,
        threads: 1,
      });
      const reopened = Model.fromJSON(JSON.parse(JSON.stringify(model)));
      const { coverage, meanSize } = await reopened.evaluate(test, { threads: 1 });
      expect(model.toJSON().smoothing.labels).toHaveLength(model.toJSON().fitRows);
      expect(coverage).toBeGreaterThan(0.9);
      expect(meanSize).toBeLessThan(40);
      expect(await reopened.predict({ response: replies.gemini })).toEqual(
        await model.predict({ response: replies.legacy }),
      );
    },
  );

  it('takes a label as a year, a date or a list, and names a row whose label is out of range', async () => {
    const model = await calibrate({ space, rows: rows.slice(0, 60), threads: 1 });
    const labelled = (...labels) => labels.map((label) => ({ samples: ['1994'], label }));
    expect(
      (
        await model.evaluate(
          labelled(1994, '1994-03-02', 'March 1994', [1200, 1994], new Date('1994-06-01')),
        )
      ).coverage,
    ).toBe(1);
    await expect(model.evaluate(labelled(950, 1994))).rejects.toThrow(
      'Row 1: the label 950 is not in the space, which runs from 1000 to 2029',
    );
  });

  it('prints years before the common era', async () => {
    const [set] = await collect(
      solve({ space: years(-3000, 2029), rows: [{ samples: ['44 BC', '1066'] }], threshold: 0.1 }),
    );
    expect(describeSet(set)).toBe('44 BC, 1066');
  });
});

it("takes a reasoning model's answer, and not its thoughts", async () => {
  const samples = ['<think>1985? No, later.</think>1994', '<think>Perhaps 1985'];
  expect(masses(evidenceFromSamples(samples, space))).toEqual([[1994, 1994, 1]]);
  const row = { tokens: ['<think>1985</think>', '199', '4'], logprobs: [-3, 0, 0] };
  const [set] = await collect(solve({ space, rows: [row], threshold: 0.1 }));
  expect(describeSet(set)).toContain('1994');
});

it('warns when most rows name no year', async () => {
  const rows = yearQuestions(60, seededRandom(0)).map((row) => ({ ...row, samples: ['no idea'] }));
  expect((await calibrate({ space, rows })).warnings[0]).toContain('name no year');
});
