import { execFileSync } from 'node:child_process';
import { calibrate, Model, readRows, solve } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import { dates, describeSet, kindOf, namedSpace, numbers, years } from '..';
import { collect } from '../../../../test/support/data';
import { yearQuestions } from '../../../../test/support/llm-rows';
import { dayOfIso, isoOf, nameOfDays } from './days';
import { findYears } from './find-years';

const days = dates('1700-01-01', '2029-12-31');
const amounts = numbers(-1e7, 1e7, 0.01);

async function read(space, row) {
  const kind = kindOf(space);
  await kind.reading?.load();
  const name = space.kind === 'dates' ? isoOf : (column) => Number(kind.classes.idOf(column));
  return kind
    .reader('probabilities')(row)
    .values.map(({ from, to, mass }) => [name(from), name(to), Number(mass.toFixed(6))]);
}
const reopened = (model) => Model.fromJSON(JSON.parse(JSON.stringify(model)));
const repeated = (...rows) => Array.from({ length: 40 }, (_, i) => rows[i] ?? rows[0]);

describe('dates', () => {
  it('end a long interval at the end of a month', async () => {
    const rows = repeated(
      ...[2001, 1999, 2003, 1997, 2005].flatMap((year) =>
        Array(8).fill({ samples: ['2001'], label: `${year}-06-15` }),
      ),
    );
    const [{ fromDate, toDate }] = (
      await (await calibrate({ space: days, rows })).predict({ samples: ['2001'] })
    ).nodes;
    expect(`${fromDate} ${toDate}`).toMatch(/^199\d-\d\d-01 200\d-\d\d-(?:28|29|30|31)$/);
  });

  it.each([
    ['1861-07-21', '1861-07-21'],
    ['2011-12-25T23:00:00-08:00', '2011-12-25'],
    ['It was on the 21st of July, 1861.', '1861-07-21'],
    ['Monday, July 22, 1861 at 5pm', '1861-07-22'],
    ['07/21/1861', '1861-07-21'],
    ['21.07.1861', '1861-07-21'],
    ['29 February 2000', '2000-02-29'],
    ['Born on 3 May 1950, so the answer is 3 May 1971', '1971-05-03'],
    ['<think>1 May 1900</think>2 May 1900', '1900-05-02'],
    [new Date('1994-03-02T23:59:00Z'), '1994-03-02'],
    ['March 1994', '1994-03-01', '1994-03-31'],
    ['1996-02', '1996-02-01', '1996-02-29'],
    ['1985', '1985-01-01', '1985-12-31'],
    [1985, '1985-01-01', '1985-12-31'],
    ['It may be 1985', '1985-01-01', '1985-12-31'],
    ['1993-94', '1993-01-01', '1994-12-31'],
    ["the '80s", '1980-01-01', '1989-12-31'],
    ['14–21 July 1861', '1861-07-14', '1861-07-21'],
    ['March to May 1994', '1994-03-01', '1994-05-31'],
    ['December 25 - January 2, 2000', '1999-12-25', '2000-01-02'],
  ])('reads %j', async (...[sample, from, to = from]) => {
    expect(await read(days, { samples: [sample] })).toEqual([[from, to, 1]]);
  });

  it.each(['July 4', 'yesterday', '3 May 94', '30 February 1994', '1900-02-29', '1066', null])(
    'finds no answer in %j',
    async (sample) => expect(await read(days, { samples: [sample] })).toEqual([]),
  );

  it('reads a day that the local time zone skipped', () => {
    const script = `const { solve, dates, describeSet } = require('hedgeset');
      solve({ space: dates('2011-01-01', '2012-12-31'), rows: [{ samples: ['30 December 2011'] }], threshold: 0.3 })
        .next().then(({ value }) => console.log(describeSet(value)))`;
    const env = { ...process.env, TZ: 'Pacific/Apia' };
    expect(String(execFileSync(process.execPath, ['-e', script], { env }))).toBe(
      '30 December 2011\n',
    );
  });

  it.each([
    ['1861-07-14', '1861-07-21', '14–21 July 1861'],
    ['1861-06-30', '1861-07-02', '30 June – 2 July 1861'],
    ['1994-03-01', '1994-03-31', 'March 1994'],
    ['1994-03-01', '1994-05-31', 'March–May 1994'],
    ['1985-01-01', '1985-12-31', '1985'],
    ['1985-01-01', '1987-12-31', '1985–1987'],
    ['1999-12-25', '2000-01-02', '25 December 1999 – 2 January 2000'],
  ])('names %s to %s', (from, to, name) => {
    expect(nameOfDays(dayOfIso(from), dayOfIso(to))).toBe(name);
  });
});

describe('amounts', () => {
  it.each([
    ['51', 51],
    ['$1,234.50', 1234.5],
    ['1.234,50 €', 1234.5],
    ['1 234 567', 1234567],
    ['3.2 million', 3200000],
    ['$5m', 5000000],
    ['5m', 5],
    ['12k', 12000],
    ['-$5', -5],
    ['−0.07', -0.07],
    ['1e3', 1000],
    ['3 1/2', 3.5],
    ['fifty-one', 51],
    ['half a million', 500000],
    ['two thousand and five', 2005],
    ['76 - 25 = 51', 51],
    ['She had 76 and lost 25, so the answer is 51. That took 2 steps.', 51],
    ['The answer is 76-25 = 51', 51],
    ['1. Start with 76\n2. Take 25\nThat leaves 51 (of 76).', 51],
    ['51, because 76 less 25', 51],
    [`${'Add 3 and 4. '.repeat(2000)}Answer: **51**`, 51],
    [0.1 + 0.2, 0.3],
    [1.005, 1.01],
  ])('reads case %#', async (sample, value) => {
    expect(await read(amounts, { samples: [sample] })).toEqual([[value, value, 1]]);
  });

  it.each(['no idea', '3 billion', '1/0', '1.2.3', 'Of 76, the answer is unknown', null])(
    'finds no answer in %j',
    async (sample) => expect(await read(amounts, { samples: [sample] })).toEqual([]),
  );

  it('reads choices as samples, and the alternatives of a lone one', async () => {
    const choices = ['51', '57'].map((content) => ({ message: { content } }));
    expect(await read(amounts, { response: { choices } })).toEqual([
      [51, 51, 0.5],
      [57, 57, 0.5],
    ]);
    const top = [
      { token: '51', logprob: Math.log(0.75) },
      { token: '57', logprob: Math.log(0.25) },
    ];
    const lone = { ...choices[0], logprobs: { content: [{ ...top[0], top_logprobs: top }] } };
    expect(await read(amounts, { response: { choices: [lone] } })).toEqual([
      [57, 57, 0.25],
      [51, 51, 0.75],
    ]);
  });

  it('prints a set with no float noise', async () => {
    const rows = [{ samples: [5.7, 0.3] }];
    const [set] = await collect(solve({ space: numbers(0.1, 9, 0.1), rows, threshold: 0.15 }));
    expect(describeSet(set)).toBe('0.3 or 5.7');
    expect(set.nodes.map(({ from }) => from).sort()).toEqual([0.3, 5.7]);
  });

  it("covers a regression model's errors, from rows or a table", async () => {
    const random = seededRandom(1);
    const rows = Array.from({ length: 900 }, () => {
      const scores = 100 + 5000 * random();
      return { scores, label: scores * (0.9 + 0.2 * random()) };
    });
    const [space, first] = [numbers(0, 1e6, 0.01), rows.slice(0, 400)];
    const model = await calibrate({ space, rows: first, threads: 1 });
    const { coverage, meanSize } = await reopened(model).evaluate(rows.slice(400), { threads: 1 });
    expect(coverage).toBeGreaterThan(0.85);
    expect(meanSize * 0.01).toBeLessThan(700);
    const table = `prediction,label\n${first.map((row) => `${row.scores},${row.label}\n`).join('')}`;
    const fromTable = await calibrate({
      space,
      rows: readRows({ name: 'a.csv', content: Buffer.from(table) }),
      threads: 1,
    });
    expect(fromTable.threshold).toBe(model.threshold);
  });

  it("reads a table's separators by the settled mark", async () => {
    const rows = readRows({
      name: 'a.csv',
      content: Buffer.from('id,prediction\na,"1,234"\nb,"$2,000.00"\n'),
    });
    const sets = await collect(solve({ space: amounts, rows, threshold: 0.3 }));
    expect(sets.map(describeSet)).toEqual(['1,234', '2,000']);
  });
});

describe.each([
  [days, 'dateOrder', 'day-first', '03/04/1994', '25/12/1994', '12/25/1994', '1994-04-03'],
  [amounts, 'decimalMark', 'comma', '1,250', '2,5', '2.5', '1.25'],
])('the notation of case %#', (space, option, choice, unclear, clear, contrary, id) => {
  const label = space === days ? '2001-01-01' : 7;
  const rowsOf = (...texts) => repeated(...texts.map((text) => ({ samples: [text], label })));
  const flag = space === days ? '--date-order' : '--decimal-mark';
  const calibrated = (rows, options) => calibrate({ space, rows, threads: 1, ...options });

  it('is settled by a later row, and stored', async () => {
    const model = reopened(await calibrated(rowsOf(unclear, unclear, clear)));
    expect(model.space[option]).toBe(choice);
    expect(String((await read(model.space, { samples: [unclear] }))[0][0])).toBe(id);
    expect((await model.predict({ samples: [contrary] })).noEvidence).toBe(true);
  });

  it('is settled by labels that match one reading', async () => {
    const rows = repeated({ samples: [unclear], label: space === days ? id : Number(id) });
    expect((await calibrated(rows)).space[option]).toBe(choice);
  });

  it('is settled by a clear majority of the answers', async () => {
    expect((await calibrated(rowsOf(clear, contrary))).space[option]).toBe(choice);
  });

  it('is not settled by labels that conflict', async () => {
    const rows = repeated(
      { samples: [clear], label: clear },
      { samples: [clear], label: contrary },
    );
    await expect(calibrated(rows)).rejects.toThrow(flag);
  });

  it.each([[[unclear]], [[clear, ...Array(15).fill(contrary)]]])(
    'needs the option for case %#',
    async (texts) => {
      await expect(calibrated(rowsOf(...texts))).rejects.toThrow(flag);
      expect((await calibrated(rowsOf(...texts), { [option]: choice })).space[option]).toBe(choice);
    },
  );

  it('is never guessed by a model that has none', async () => {
    const model = reopened(await calibrated(rowsOf(String(label))));
    await expect(model.predict({ samples: [clear, unclear] })).rejects.toThrow(flag);
    await expect(model.evaluate(rowsOf(clear, unclear))).rejects.toThrow(flag);
  });
});

it.each([
  [days, '1994-02-30', 'is not a date'],
  [days, '32 March 1994', 'is not a date'],
  [days, 'soon', 'is not a date'],
  [days, '1066-10-14', 'is not in the space'],
  [amounts, 'a lot', 'is not an amount'],
  [amounts, '5 or 6', 'is not an amount'],
  [amounts, 1e9, 'is not in the space'],
])('names the row of bad label %#', async (space, label, fault) => {
  const rows = [1994, label].map((each) => ({ samples: [1994], label: each }));
  await expect(calibrate({ space, rows })).rejects.toThrow(new RegExp(`Row 2: .*${fault}`));
});

it.each([
  ['numbers:0..10:3', /--space.*does not lead/],
  ['numbers:0..10:0', /--space.*above 0/],
  ['numbers:0..1e12:1', /--space.*10\^11/],
  ['numbers:5', /write it like/],
  ['dates:1900-02-30..2000-01-01', /not a day.*--space/],
  ['dates:2000-01-01..1900-01-01', /swap/],
])('refuses the space %s', (text, message) => {
  expect(() => namedSpace(text)).toThrow(message);
});

it.each([days, amounts, years(1900, 2029)])('limits the samples of $kind', async (space) => {
  for (const samples of [Array(1001).fill('1994'), ['1'.repeat(1_000_001)]]) {
    const sets = collect(solve({ space, rows: [{ samples }], threshold: 0.1 }));
    await expect(sets).rejects.toMatchObject({ code: 'limit_exceeded' });
  }
});

it('marks an axis with real dates and amounts', () => {
  const ticks = (space, truth, from, to) =>
    kindOf(space)
      .display.picture({ truth: [truth] }, { nodes: [{ from, to }] })
      .axis.marks.ticks.map(({ text }) => text);
  expect(ticks(dates('1970-01-01', '1999-12-31'), 400, 0, 1100)).toEqual([
    '1970',
    '1971',
    '1972',
    '1973',
  ]);
  expect(ticks(numbers(0, 9, 0.01), 120, 1, 2)).toEqual(['1', '1.50', '2']);
});

describe('years in words', () => {
  it.each([
    ["the '80s", 1980, 1989],
    ['the late eighties', 1980, 1989],
    ['the nineteen-sixties', 1960, 1969],
    ['the nineteenth century', 1800, 1899],
    ['Nineteen eighty-four', 1984],
    ['nineteen oh five', 1905],
    ['eighteen hundred and twelve', 1812],
    ['two thousand and five', 2005],
    ['twenty twenty-one', 2021],
  ])('reads %j', (...[text, from, to = from]) => {
    expect(findYears(text)[0]).toMatchObject({ from, to });
  });

  it('are ignored by a model that smooths, in calibration and prediction', async () => {
    const rows = yearQuestions(80, seededRandom(2));
    const worded = rows.map((row) => ({ ...row, samples: [...row.samples, "the '80s"] }));
    const settings = { space: years(1900, 2029), threads: 1 };
    const [plain, same] = await Promise.all(
      [rows, worded].map((each) => calibrate({ ...settings, rows: each, fit: 'none' })),
    );
    expect(same.toJSON()).toEqual(plain.toJSON());
    const row = { samples: ['nineteen eighty-four'] };
    expect((await reopened(plain).predict(row)).noEvidence).toBe(true);
    expect((await collect(plain.predictAll([row])))[0].noEvidence).toBe(true);
    expect(
      (await (await calibrate({ ...settings, rows })).predict(row)).noEvidence,
    ).toBeUndefined();
  });
});
