import { calibrate, flat, years } from '@hedgeset/public';
import { collect } from '@hedgeset/pipeline';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, parseLines, scratch } from '../support/binary';
import { labelledRows } from '../support/examples';
import { serverIn } from '../support/server';

const work = scratch();
const server = serverIn(work.path('data'));
afterAll(work.remove);

const random = seededRandom(5);
const grouped = (count) => labelledRows(3, count, random).map((row) => ({ ...row, group: 'a' }));
const good = grouped(600);
const FAULTS = new Map<number, unknown>([
  [1, { scores: [0.5, 0.5], group: 'a' }],
  [2, null],
  [300, { ...good[300], group: 'unseen' }],
]);
const mixed = good.map((row, i) => (FAULTS.has(i) ? FAULTS.get(i) : row));
const blank = [{ samples: ['no idea'] }, { samples: ['who knows'] }];
const post = (route, body, headers?) => server.call('POST', `/v1/models/${route}`, body, headers);
let model, expected;

beforeAll(async () => {
  model = await calibrate({ rows: grouped(200), conditional: 'group' });
  const plain = await calibrate({ rows: good });
  const dated = await calibrate({
    space: years(1900, 2000),
    rows: Array(50).fill({ samples: ['1950'], label: 1950 }),
  });
  for (const [name, file] of Object.entries({ model, plain, dated })) {
    work.write(`${name}.json`, file);
    await server.call('PUT', `/v1/models/${name}`, file);
  }
  const error = { code: expect.stringMatching(/^invalid_/), message: expect.any(String) };
  expected = JSON.parse(JSON.stringify(await collect(model.predictAll(good)))).map((set, id) =>
    FAULTS.has(id) ? { id, error } : set,
  );
});

it.each([1, 2])('reports bad rows in their places, on %d threads', async (threads) => {
  expect(await collect(model.predictAll(mixed, { keepGoing: true, threads }))).toEqual(expected);
  await expect(collect(model.predictAll(mixed, { threads }))).rejects.toThrow('Row 2');
});

it('still stops at probabilities that are read as logits', async () => {
  const rows = good.map((row) => ({ ...row, scores: Array.from(row.scores, Math.log) }));
  const ofLogits = await calibrate({ rows, scoreType: 'logits' });
  await expect(collect(ofLogits.predictAll(good, { keepGoing: true }))).rejects.toThrow('logits');
});

it('warns of answers that match no class', async () => {
  const rows = Array(50).fill({ samples: ['cat'], label: 'cat' });
  const pets = await calibrate({ space: flat(['cat', 'dog']), rows });
  const onWarning = jest.fn();
  await collect(pets.predictAll(rows, { onWarning }));
  expect(onWarning).not.toHaveBeenCalled();
  await collect(pets.predictAll([{ samples: ['cat', 'lynx'] }], { onWarning }));
  expect(onWarning).toHaveBeenCalledWith(expect.stringMatching(/50.0% .* "lynx"/));
});

describe('the command', () => {
  it('goes past bad rows and broken lines', () => {
    work.write('rows.jsonl', `${jsonLines(mixed)}{"scores": [0.\n`);
    expect(work.jsonRows('predict --model model.json --scores rows.jsonl --keep-going')).toEqual([
      ...expected,
      { id: 600, error: { code: 'invalid_file', message: expect.stringContaining('line 601') } },
    ]);
  });

  it('goes past bad cells, in words and in CSV', () => {
    work.write('rows.csv', 'id,0,1,2\na,1,0,0\nb,,1,0\nc,1\nd,0,0,1\n');
    const command = 'predict --model plain.json --scores rows.csv';
    expect(work.run(command)).toMatchObject({ status: 2, stdout: '' });
    const { status, stdout, stderr } = work.run(`${command} --keep-going`);
    expect(stdout).toMatch(/^a: .*\nb: error: .*not a number.*\nc: error: .*\nd: .*\n$/);
    expect([status, stderr]).toEqual([0, expect.stringContaining('2 of 4 rows had an error')]);
    expect(work.run(`${command} --keep-going --csv`).stdout).toMatch(
      /id,set,size,mass,error\n"a",.*,\n"b",,,,"rows.csv, row 2/,
    );
  });

  it('warns of rows without answers', () => {
    const input = jsonLines(blank);
    expect(work.run('predict --model dated.json --scores -', { input }).stderr).toContain(
      '2 of 2 rows name no year',
    );
  });
});

describe('the service', () => {
  it.each([3, 600])('goes on through %d rows, as JSON and as lines', async (count) => {
    const [rows, sets] = [mixed, expected].map((list) => list.slice(0, count));
    const body = { rows, keepGoing: true };
    expect((await post('model/predict', { rows })).status).toBe(400);
    expect((await post('model/predict', body)).body.sets).toEqual(sets);
    const accepted = await post('model/predict', body, { accept: 'application/x-ndjson' });
    expect(parseLines(accepted.body)).toEqual(sets);
    const sent = await post('model/predict?keepGoing=true', jsonLines(rows), {
      'content-type': 'application/x-ndjson',
    });
    expect(parseLines(sent.body)).toEqual(sets);
  });

  it('keeps bad rows from the monitor', async () => {
    await post('plain/predict', { rows: mixed.slice(0, 2), keepGoing: true });
    expect((await server.call('GET', '/v1/models/plain/monitor')).body.rows).toBe(1);
  });

  it('warns of rows without answers', async () => {
    expect((await post('dated/predict', { rows: blank })).body.warnings).toEqual([
      expect.stringContaining('2 of 2 rows name no year'),
    ]);
  });
});
