import { readFileSync } from 'node:fs';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { range } from '../support/random-spaces';
import { calibrateOn, startServer } from '../support/server';

const IDS = ['cat', 'pug', 'collie', 'car'];
const random = seededRandom(0);
const rows = range(120).map(() => {
  const scores = IDS.map(() => Number((random() ** 2).toFixed(4)));
  return { scores, label: IDS.filter((_, column) => random() < scores[column]) };
});
const lines = (cells) => `${cells.join('\n')}\n`;
const marks = rows.map(({ label }) => IDS.map((id) => Number(label.includes(id))));
const FLAGS = '--space flat:classes.txt --score-type independent --multi-label recall';

const work = scratch();
let threshold;
beforeAll(() => {
  work.write('classes.txt', lines(IDS));
  work.write('rows.jsonl', jsonLines(rows));
  work.write('scores.csv', lines(rows.map(({ scores }) => scores.join())));
  ({ threshold } = work.json(`calibrate --scores rows.jsonl ${FLAGS} --out model.json`));
});
afterAll(work.remove);

it.each([
  ['lines of a;b', lines(rows.map(({ label }) => label.join(';')))],
  ['lines of a|b below a header', lines(['labels', ...rows.map(({ label }) => label.join('|'))])],
  [
    'lines of positions',
    lines(rows.map(({ label }) => label.map((id) => IDS.indexOf(id)).join(', '))),
  ],
  [
    'a table with ids',
    lines(['id,labels', ...rows.map(({ label }, id) => `${id},${label.join(';')}`)]),
  ],
  ['a 0/1 table', lines([IDS, ...marks].map((cells) => cells.join()))],
  ['a 0/1 matrix with spaces', lines(marks.map((cells) => cells.join(' ')))],
  ['JSON lists', jsonLines(rows.map(({ label }) => ({ label })))],
])('reads labels from %s', (_, content) => {
  work.write('labels', content);
  expect(
    work.json(`calibrate --scores scores.csv --labels labels ${FLAGS} --out other.json`).threshold,
  ).toBe(threshold);
});

it('says that a stray blank line counts as a row', () => {
  work.write('labels', `${lines(rows.map(({ label }) => label.join(';')))}\n`);
  const { stderr } = work.run(
    `calibrate --scores scores.csv --labels labels ${FLAGS} --out other.json`,
  );
  expect(stderr).toContain('A blank line counts as a row');
});

it('reads a table that has its labels in one cell', () => {
  work.write(
    'table.csv',
    lines(
      [[...IDS, 'labels'], ...rows.map(({ scores, label }) => [...scores, label.join(';')])].map(
        (cells) => cells.join(),
      ),
    ),
  );
  expect(work.json(`calibrate --scores table.csv ${FLAGS} --out other.json`).threshold).toBe(
    threshold,
  );
});

it('shows recall and precision, overall and by label', () => {
  const { stdout } = work.run(
    'evaluate --model model.json --scores rows.jsonl --report report.html',
  );
  expect(stdout).toMatch(/^Precision +\d[^]*^collie +\d+ +\d+ +[\d.]+% +[\d.]+%/m);
  expect(readFileSync(work.path('report.html'), 'utf8')).toContain('Recall and precision by label');
  const [result] = work.json(
    `compare --scores rows.jsonl ${FLAGS} --epsilon 0.2 --rule price`,
  ).results;
  expect(result.recall).toBeCloseTo(result.coverage, 10);
  expect(result.byLabel.map(({ id }) => id)).toEqual(IDS);
});

it('raises the alarm on a loss that is never a whole miss, and refuses to adapt', async () => {
  const server = await startServer(['--data', work.path('data')]);
  try {
    const space = { kind: 'flat', leaves: IDS };
    await calibrateOn(server, 'tags', {
      space,
      rows,
      scoreType: 'independent',
      multiLabel: 'recall',
    });
    const feed = async (count, label) =>
      (
        await server.call('POST', '/v1/models/tags/feedback', {
          rows: range(count).map(() => ({ scores: [0.9, 0.9, 0.9, 0], label })),
        })
      ).body;
    expect(await feed(1, IDS)).toMatchObject({
      feedback: { coverage: 0.75 },
      alarms: { coverage: { fired: false } },
    });
    expect((await feed(300, IDS)).alarms.coverage.fired).toBe(true);
    expect((await server.call('POST', '/v1/models/tags/adapt', {})).body.detail).toContain(
      'no meaning',
    );
  } finally {
    await server.stop();
  }
});
