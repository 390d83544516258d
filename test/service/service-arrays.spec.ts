import { readdirSync, mkdirSync } from 'node:fs';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, parseLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { labelsNpy, npy, scoresNpy } from '../support/npy';
import { calibrateOn, formOf, serverIn, until } from '../support/server';

const NPY = 'application/x-npy';
const NDJSON = 'application/x-ndjson';
const work = scratch();
mkdirSync(work.path('tmp'));
const server = serverIn(work.path('data'), {
  HEDGESET_MAX_UPLOAD_BYTES: '200000',
  HEDGESET_MAX_REQUEST_ROWS: '1000',
  TMPDIR: work.path('tmp'),
});
afterAll(work.remove);

const random = seededRandom(0);
const rows = labelledRows(5, 600, random);
const post = (path, body, headers) => server.call('POST', `/v1/models/${path}`, body, headers);
const postArray = (path, body, headers) => post(path, body, { 'content-type': NPY, ...headers });
const setsOf = async (name, some) => (await post(`${name}/predict`, { rows: some })).body.sets;

async function calibrated(name, body) {
  expect(await calibrateOn(server, name, body)).toMatchObject({ status: 'succeeded' });
}

/** Each row's columns, from the boolean array. */
async function membersOf(name, body, type) {
  const response = await fetch(`${server.url}/v1/models/${name}/predict`, {
    method: 'POST',
    headers: { 'content-type': type, accept: NPY },
    body,
  });
  expect([response.status, response.headers.get('content-type')]).toEqual([200, NPY]);
  expect(response.headers.get('hedgeset-version')).toBe('1');
  const bytes = Buffer.from(await response.arrayBuffer());
  const start = 10 + bytes.readUInt16LE(8);
  const header = bytes.toString('latin1', 10, start);
  const [count, width] = /'\|b1'.*\((\d+), (\d+)\)/.exec(header).slice(1).map(Number);
  expect(bytes.length).toBe(start + count * width);
  return Array.from({ length: count }, (_, row) =>
    [...Array(width).keys()].filter((column) => bytes[start + row * width + column]),
  );
}

beforeAll(() => calibrated('pets', { space: PETS, rows, maxNodes: 2 }));

describe('a .npy body', () => {
  it('gets the answer that the same rows get as JSON, whole or streamed', async () => {
    const sets = await setsOf('pets', rows);
    expect((await postArray('pets/predict', scoresNpy(rows))).body).toEqual({ version: 1, sets });
    const streamed = await postArray('pets/predict', scoresNpy(rows), { accept: NDJSON });
    expect(parseLines(streamed.body)).toEqual(sets);
  });

  it('may be in column order and of another type', async () => {
    const byColumn = Float32Array.of(0.5, 0, 0.25, 0, 0.25, 0, 0, 0.75, 0, 0.25);
    const { body } = await postArray('pets/predict', npy('<f4', [2, 5], byColumn, true));
    expect(body.sets).toEqual(
      await setsOf('pets', [
        { scores: [0.5, 0.25, 0.25, 0, 0] },
        { scores: [0, 0, 0, 0.75, 0.25] },
      ]),
    );
  });

  it('may have no rows', async () => {
    const { body } = await postArray('pets/predict', npy('<f8', [0, 5], new Float64Array()));
    expect(body).toEqual({ version: 1, sets: [] });
  });

  it('is counted by the monitor as JSON is', async () => {
    const reports = [];
    for (const name of ['by-json', 'by-array']) {
      await calibrated(name, { space: PETS, rows });
      await (name === 'by-json'
        ? setsOf(name, rows)
        : postArray(`${name}/predict`, scoresNpy(rows)));
      reports.push((await server.call('GET', `/v1/models/${name}/monitor`)).body);
    }
    expect(reports[0].rows).toBe(600);
    expect(reports[1]).toEqual(reports[0]);
  });

  const withNaN = scoresNpy(rows.with(400, { scores: [0.5, NaN, 0.5, 0, 0] }));
  const evenRows = (count) => npy('<f4', [count, 5], new Float32Array(5 * count).fill(0.2));

  it.each([
    ['cut short', scoresNpy(rows).subarray(0, -8), 400, 'invalid_file', /ends before/],
    ['too long', Buffer.concat([evenRows(1), Buffer.of(0)]), 400, 'invalid_file', /goes on/],
    ['cut in its header', evenRows(1).subarray(0, 40), 400, 'invalid_file', /damaged/],
    ['empty', Buffer.alloc(0), 400, 'invalid_file', /not a \.npy file/],
    ['JSON', jsonLines(rows.slice(0, 2)), 400, 'invalid_file', /not a \.npy file/],
    ['too narrow', scoresNpy([{ scores: [0.5, 0.5] }]), 400, 'invalid_scores', /2 scores.*5 cl/],
    ['not a number', withNaN, 400, 'invalid_scores', /^The body, row 401: .*NaN/],
    ['of objects', npy('|O', [1, 5], new Uint8Array(40)), 400, 'invalid_file', /pickled/],
    ['complex', npy('<c8', [1, 5], new Uint8Array(40)), 400, 'invalid_file', /<c8/],
    ['of text', npy('|S1', [1, 5], Buffer.from('abcde')), 400, 'invalid_scores', /"a"/],
    [
      'larger in its header',
      npy('<f8', [1e12, 5], new Uint8Array(40)),
      400,
      'invalid_file',
      /ends/,
    ],
    ['too wide', npy('<f8', [1, 1e9], new Uint8Array(8)), 413, 'limit_exceeded', /numbers a row/],
    ['over the rows', evenRows(1001), 413, 'limit_exceeded', /HEDGESET_MAX_REQUEST_ROWS/],
    ['over the bytes', evenRows(10_001), 413, 'limit_exceeded', /HEDGESET_MAX_UPLOAD_BYTES/],
  ])('is refused if it is %s, and leaves no trace', async (_, body, status, code, detail) => {
    const seen = async () => (await server.call('GET', '/v1/models/pets/monitor')).body.rows;
    const before = await seen();
    expect((await postArray('pets/predict', body)).body).toMatchObject({
      status,
      code,
      detail: expect.stringMatching(detail),
    });
    expect(await seen()).toBe(before);
    await until(() => readdirSync(work.path('tmp')).length === 0, Boolean, 5);
  });

  it('may have more rows as a stream', async () => {
    const { body } = await postArray('pets/predict', evenRows(1001), { accept: NDJSON });
    expect(parseLines(body).map(({ id }) => id)).toEqual([...Array(1001).keys()]);
  });

  it('goes on past a bad row if asked to', async () => {
    const { sets } = (await postArray('pets/predict?keepGoing=true', withNaN)).body;
    expect(sets).toHaveLength(600);
    expect(sets.filter(({ error }) => error)).toMatchObject([
      { id: 400, error: { code: 'invalid_scores' } },
    ]);
  });

  it.each(['evaluate', 'feedback'])('is no body for %s, which needs labels', async (route) => {
    expect((await postArray(`pets/${route}`, evenRows(1))).status).toBe(415);
  });
});

describe('a .npy answer', () => {
  // "dog" is a class, and has classes below it.
  const split = { ...PETS, leaves: ['cat', 'pug', 'collie', 'wolf', 'dog'] };
  const some = (classes) => labelledRows(classes, 60, random);

  it.each([
    ['flat', {}, some(5)],
    ['flat-method', { method: 'aps' }, some(5)],
    ['several-parents', { space: PETS, maxNodes: 2 }, some(5)],
    ['one-node', { space: PETS, maxNodes: 1 }, some(5)],
    ['split-class', { space: split, maxNodes: 2 }, some(5)],
    ['years', { space: 'years:1990-1997', maxNodes: 2 }, some(8)],
    ['days', { space: 'dates:2020-02-26..2020-03-03', maxNodes: 2 }, some(7)],
    ['amounts', { space: 'numbers:0.1..0.7:0.1', maxNodes: 2 }, some(7)],
    ['digits', { space: 'digits:1', maxNodes: 3 }, some(10)],
  ])('marks the classes that evaluate counts as covered: %s', async (name, options, given) => {
    const labelKind = 'position';
    await calibrated(name, { ...options, rows: given, epsilon: 0.25, labelKind });
    const members = await membersOf(name, scoresNpy(given), NPY);
    const sets = await setsOf(name, given);
    expect(members.map(({ length }) => length)).toEqual(sets.map(({ size }) => size));
    expect(await membersOf(name, JSON.stringify({ rows: given }), 'application/json')).toEqual(
      members,
    );
    const labelled = given.flatMap(({ scores }, i) =>
      members[i].map((label) => ({ scores, label })),
    );
    const { body } = await post(`${name}/evaluate`, { rows: labelled, labelKind });
    expect(body.coverage).toBe(1);
  });

  it('is refused with keepGoing, for lines, and where it would be huge', async () => {
    const accept = { accept: NPY };
    const going = await postArray('pets/predict?keepGoing=true', scoresNpy(rows), accept);
    expect(going.body.detail).toMatch(/no place for a bad row/);
    const lines = await post('pets/predict', jsonLines(rows), {
      ...accept,
      'content-type': NDJSON,
    });
    expect(lines.body.detail).toMatch(/answered in lines/);

    const row = { scores: Array(9).fill([0.91, ...Array(9).fill(0.01)]), label: 0 };
    await calibrated('long', { space: 'digits:9', rows: Array(20).fill(row) });
    const huge = await post('long/predict', { rows: [row] }, accept);
    expect(huge.body).toMatchObject({ status: 413, code: 'limit_exceeded' });
  });

  it('is refused for code', async () => {
    const row = { tokens: ['x'], logprobs: [-0.1], label: 'x' };
    await calibrated('code', { space: 'code:python', rows: Array(40).fill(row) });
    const { body } = await post('code/predict', { rows: [row] }, { accept: NPY });
    expect(body).toMatchObject({ status: 400, detail: expect.stringMatching(/not classes/) });
  });
});

describe('evaluating uploaded files', () => {
  const files = { scores: scoresNpy(rows), labels: labelsNpy(rows) };

  it('gives what the same rows give as JSON', async () => {
    const { body: expected } = await post('pets/evaluate', { rows });
    expect(expected.rows).toBe(600);
    for (const form of [
      formOf(files, { labelKind: 'position' }),
      formOf({ scores: jsonLines(rows) }),
    ])
      expect((await post('pets/evaluate', form)).body).toEqual(expected);
  });

  it.each([
    ['no scores', formOf({ labels: files.labels }), 400, /the file "scores"/],
    ['rows as well', formOf(files, { rows: '[]' }), 400, /not as a field/],
    ['too few labels', formOf({ ...files, labels: labelsNpy(rows.slice(1)) }), 400, /has 599/],
    ["a calibration's file", formOf({ ...files, space: '{}' }), 400, /no file "space"/],
    ['an unknown field', formOf(files, { epsilon: '0.1' }), 400, /epsilon/],
    ['a wrong label kind', formOf(files, { labelKind: 'id' }), 400, /label/],
    ['too many bytes', formOf({ scores: Buffer.alloc(200_001) }), 413, /UPLOAD_BYTES/],
  ])('refuses %s', async (_, form, status, detail) => {
    expect((await post('pets/evaluate', form)).body).toMatchObject({
      status,
      detail: expect.stringMatching(detail),
    });
    await until(() => readdirSync(work.path('tmp')).length === 0, Boolean, 5);
  });
});
