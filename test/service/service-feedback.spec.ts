import { cpSync, readFileSync } from 'node:fs';
import { windowWithin } from '@hedgeset/walk';
import { calibrate, hierarchy } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import Sqlite from 'libsql';
import { scratch } from '../support/binary';
import { PETS } from '../support/examples';
import { fadingRows } from '../support/fading-rows';
import { few, KINDS } from '../support/model-kinds';
import { range } from '../support/random-spaces';
import { calibrateOn, jobWhen, startServer, until } from '../support/server';

const random = seededRandom(0);
const space = hierarchy(PETS);
let data, server;

async function restart(env) {
  await server?.stop();
  server = await startServer(['--data', data.folder], env);
}

/** Each block of tests has a server and a folder of its own. */
function ownServer(env, fixture) {
  beforeAll(() => {
    data = scratch();
    if (fixture) cpSync(`test/fixtures/${fixture}/database`, data.folder, { recursive: true });
    return restart(env);
  });
  afterAll(async () => (await server.stop(), data.remove()));
}

const call = async (method, route, body) =>
  (await server.call(method, `/v1/models/${route}`, body)).body;
const feed = (name, rows, options) => call('POST', `${name}/feedback`, { rows, ...options });
async function adapt(name, options) {
  const job = await call('POST', `${name}/adapt`, { from: 'feedback', ...options });
  return job.code ? job : jobWhen(server, job.id);
}
const fileOf = async (name) => ({ ...(await call('GET', `${name}/file`)), warnings: [] });
const calibrated = async (options) => ({
  ...JSON.parse(JSON.stringify(await calibrate({ ...options, threads: 1 }))),
  warnings: [],
});
function countOf(query) {
  const database = new Sqlite(data.path('hedgeset.sqlite'), { timeout: 5000 });
  try {
    return database.prepare(query).raw().get()[0] ?? 0;
  } finally {
    database.close();
  }
}

describe('adapting from feedback', () => {
  ownServer();

  const kinds = Object.entries({
    ...KINDS,
    'many-classes': { rows: fadingRows(300, 3, random, 300), allowEmpty: true },
    'not-fitted': { ...KINDS.lists, fit: 'none' },
    'years-not-fitted': { ...KINDS.years, fit: 'none' },
    'vector-scaling': { rows: few, scaling: 'vs' },
    'inner-labels': {
      ...KINDS.recall,
      multiLabel: 'all',
      rows: few.map((row, i) => ({ ...row, label: i % 3 ? [PETS.leaves[row.label]] : 'dog' })),
    },
  }).filter(([, { target }]) => !target);

  it.each(kinds)('makes the uploaded model again from its own rows: %s', async (name, options) => {
    const file = await calibrated(options);
    await call('PUT', name, file);
    const { feedback } = await feed(name, options.rows);
    const { coverage } = await call('POST', `${name}/evaluate`, { rows: options.rows });
    expect(feedback.coverage).toBeCloseTo(coverage, 6);
    expect((await adapt(name, { traffic: 'all' })).error).toBeNull();
    expect(await fileOf(name)).toEqual(file);
  });

  it('drops a target, and hands on the options that a file does not show', async () => {
    const { rows, target, epsilon, delta } = KINDS.shift;
    const options = { rows, epsilon, delta, seed: 5, fitShare: 0.3, scaling: 'ts' };
    await calibrateOn(server, 'asked', { ...options, space: PETS, target });
    for (const version of [2, 3]) {
      await feed('asked', rows);
      expect((await adapt('asked', { traffic: 'all' })).result).toMatchObject({
        version,
        canAdapt: false,
      });
      expect(await fileOf('asked')).toEqual(await calibrated({ ...options, space }));
    }
    // Only the first version's upload outlasts its job.
    await until(
      () => countOf('select count(*) from datasets'),
      (count) => count === 1,
      5,
    );
  });

  it("reads each request's labels in its own way, and later ones as before", async () => {
    const from1 = few.map((row) => ({ ...row, label: row.label + 1 }));
    const file = await calibrated({ space, rows: from1 });
    await call('PUT', 'mixed', file);
    await feed('mixed', from1.slice(0, 50));
    await feed('mixed', few.slice(50, 100), { labelKind: 'position' });
    await feed(
      'mixed',
      few.slice(100).map((row) => ({ ...row, label: PETS.leaves[row.label] })),
    );
    await adapt('mixed', { traffic: 'all' });
    expect(await fileOf('mixed')).toEqual({ ...file, labelKind: 'position-from-1' });
  });

  it('makes no version that would refuse the rows of a group', async () => {
    await call('PUT', 'groups', await calibrated(KINDS.group));
    await feed(
      'groups',
      KINDS.group.rows.filter(({ group }) => group === 'g0'),
    );
    expect((await adapt('groups')).error).toMatchObject({
      code: 'too_few_rows',
      detail: expect.stringContaining('"g1"'),
    });
  });

  it.each([
    [{}, { epsilon: 0.1 / 1.04, delta: 0.001 }],
    [{ delta: 0.05 }, { epsilon: 0.1, delta: 0.00025 }],
  ])('pays for letting the alarms choose the rows, at %j', async (rates, stricter) => {
    const rows = fadingRows(500, 2, seededRandom(1));
    const file = await calibrated({ rows, ...rates });
    await call('PUT', 'paying', file);
    await feed('paying', rows);
    const { result } = await adapt('paying');
    expect(result).toMatchObject({
      guarantee: file.guarantee,
      threshold: (await calibrated({ rows: rows.slice(0, 475), ...stricter })).threshold,
    });
    expect(result.threshold).not.toBe(file.threshold);
  });

  it('adapts on too few rows to pay for that, and promises nothing', async () => {
    const rows = few.slice(0, 40);
    const file = await calibrated({ rows, delta: 0.05 });
    await call('PUT', 'short', file);
    await feed('short', rows);
    expect((await adapt('short')).result).toMatchObject({
      threshold: file.threshold,
      guarantee: { kind: 'none', statement: expect.stringContaining('No guarantee') },
    });
    await feed('short', few);
    expect((await adapt('short')).result.guarantee).toEqual(file.guarantee);
  });

  it('takes a fair part of one large batch that fires the alarm, even if it is sorted', async () => {
    await call('PUT', 'once', await calibrated({ rows: fadingRows(1000, 2.5, random) }));
    const sorted = fadingRows(3000, 1.2, random).sort((a, b) => a.label - b.label);
    const { alarms, feedback } = await feed('once', sorted);
    expect(alarms.coverage.firedAtRow).toBe(3000);
    expect((await adapt('once')).result.rows).toBe(windowWithin(0, feedback.usableRows).rows);
    expect(feedback.usableRows).toBeLessThan(2500);
    for (const share of (await call('GET', 'once/monitor')).mix.calibrationShares)
      expect(Math.abs(share - 0.2)).toBeLessThan(0.04);
  });

  it.each([
    [{ shiftMethod: 'wcp' }, 'invalid_request'],
    [{ last: 0 }, 'invalid_request'],
    [{ last: 50, traffic: 'all' }, 'invalid_request'],
    [{ since: 'yesterday' }, 'invalid_request'],
    [{ since: '2025-03-01T09:30' }, 'invalid_request'],
    [{ from: 'traffic', last: 50 }, 'invalid_request'],
    [{ epsilon: 2 }, 'invalid_option'],
    [{ epsilon: 0.0001 }, 'cannot_adapt'],
    [{ since: '2999-01-01T00:00Z' }, 'cannot_adapt'],
    [{ traffic: 'since-alarm' }, 'cannot_adapt'],
  ])('refuses %j before any job starts', async (options, code) => {
    await call('PUT', 'refusing', await calibrated({ rows: few }));
    await feed('refusing', few);
    expect((await adapt('refusing', options)).code).toBe(code);
  });
});

describe('the window', () => {
  ownServer({ HEDGESET_MAX_FEEDBACK_ROWS: '300', HEDGESET_MAX_METRIC_MODELS: '2' });
  const rows = fadingRows(1000, 2, random);
  const keptRows = () => countOf('select sum(row_count) from feedback_chunks');
  let file;
  beforeAll(async () => (file = await calibrated({ rows })));

  it('holds the newest rows, however they were batched', async () => {
    await call('PUT', 'w', file);
    await feed('w', rows.slice(0, 50));
    expect((await feed('w', rows.slice(50, 850))).feedback.keptRows).toBe(300);
    await feed('w', rows.slice(850));
    for (const [options, from] of [
      [{ traffic: 'all' }, 700],
      [{ last: 101 }, 899],
    ]) {
      const { result } = await adapt('w', { ...options, live: false });
      expect(result).toMatchObject({
        rows: 1000 - from,
        threshold: (await calibrated({ rows: rows.slice(from) })).threshold,
      });
    }
  });

  it("is shared by a model's versions", async () => {
    await call('POST', 'w/feedback?version=2', { rows: rows.slice(0, 120) });
    expect([(await call('GET', 'w/monitor')).feedback.keptRows, keptRows()]).toEqual([180, 300]);
  });

  it('names only so many models in the metrics, and frees the deleted', async () => {
    const predicted = async () =>
      (await server.call('GET', '/metrics')).body.match(/(?<=model_predicted_rows_total)\{.*/g);
    for (const name of ['a', 'b', 'c']) {
      await call('PUT', name, file);
      await call('POST', `${name}/predict`, { rows: few });
    }
    expect(await predicted()).toEqual([
      '{model="(other)"} 400',
      '{model="w"} 0',
      '{model="a"} 200',
    ]);
    await call('DELETE', 'a');
    await call('POST', 'b/predict', { rows: few });
    expect(await predicted()).toEqual([
      '{model="(other)"} 400',
      '{model="w"} 0',
      '{model="b"} 200',
    ]);
    const { body } = await server.call('GET', '/metrics');
    expect(body).toContain('hedgeset_model_alarms_total{model="b",alarm="coverage"} 0');
    expect(body).toContain('hedgeset_predicted_rows_total 800');
  });

  it('shrinks to a lower limit on bytes at the next start, and stays within it', async () => {
    await restart({ HEDGESET_MAX_FEEDBACK_BYTES: '5000' });
    const bytes = () => countOf('select sum(length(bytes)) from feedback_chunks');
    const sizes = [bytes()];
    for (const i of range(3)) {
      await feed('w', rows.slice(0, 10 ** i));
      sizes.push(bytes());
    }
    expect(sizes.filter((size) => size < 4500 || size > 5000)).toEqual([]);
  });

  it('is emptied by deleting the model, or by turning it off', async () => {
    await call('DELETE', 'w');
    expect(keptRows()).toBe(0);
    await feed('b', rows.slice(0, 20));
    expect(keptRows()).toBe(20);
    await restart({ HEDGESET_MAX_FEEDBACK_ROWS: '0' });
    expect(keptRows()).toBe(0);
    expect(await feed('b', rows.slice(0, 20))).toMatchObject({
      canAdaptFromFeedback: false,
      feedback: { rows: 40, keptRows: 0 },
    });
    expect(keptRows()).toBe(0);
    expect((await adapt('b')).detail).toContain('HEDGESET_MAX_FEEDBACK_ROWS is 0');
  });
});

describe.each(['format-1', 'format-2'])('the %s database', (format) => {
  ownServer({}, format);

  it('has its latest version live, rolls back, and adapts on new feedback alone', async () => {
    const replies = JSON.parse(readFileSync(`test/fixtures/${format}/replies.json`, 'utf8'));
    const { request } = replies.find(({ request }) => request[1].startsWith('/v1/jobs/'));
    expect((await server.call(...request)).body.result.live).toBe(true);
    const { versions } = await call('GET', 'pets/versions');
    expect(versions.map(({ live }) => live)).toEqual([false, true]);
    expect((await call('POST', 'pets/rollback')).version).toBe(1);

    const before = await call('GET', 'pets/monitor');
    expect(before.feedback).toMatchObject({ rows: 200, keptRows: 0, history: [] });
    expect(before.mix.recentShares.reduce((a, b) => a + b)).toBeCloseTo(1, 4);
    expect((await feed('pets', few.slice(0, 60))).feedback).toMatchObject({
      rows: 260,
      keptRows: 60,
      history: [{ rows: 60 }],
    });
    expect((await adapt('pets')).result).toMatchObject({ version: 3, rows: 60, maxNodes: 2 });
  });
});
