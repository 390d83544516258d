import { once } from 'node:events';
import { request } from 'node:http';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { calibrate, years } from '@hedgeset/public';
import { jsonLines, scratch } from '../support/binary';
import { PETS } from '../support/examples';
import { range } from '../support/random-spaces';
import { calibrateOn, formOf, jobWhen, serverIn, until } from '../support/server';
import { rows, slowJob } from '../support/service-contract';

const work = scratch();
afterAll(work.remove);
const NDJSON = 'application/x-ndjson';

describe('a bulky body', () => {
  const server = serverIn(work.path('bulky'), {
    NODE_OPTIONS: `--require ${resolve('test/support/watch-json.js')}`,
  });
  const post = (path, body, headers) => server.call('POST', path, body, headers);
  const marked = range(300).map((i) => ({ ...rows[i % 100], id: `watched-bulky ${i}` }));
  const padding = ' '.repeat(300_000);
  const bulky = (body) => padding + JSON.stringify(body);
  const plain = (value) => JSON.parse(JSON.stringify(value).replaceAll('watched-bulky', 'plain'));
  let model;

  beforeAll(async () => {
    model = (await calibrate({ rows })).toJSON();
    await calibrateOn(server, 'a', { rows });
  });
  afterEach(async () => {
    // A small body is parsed in place, which shows that the watch works and its output has arrived.
    const seen = server.output().length;
    await post('/v1/solve', { other: 'watched-small' });
    await until(() => server.output().slice(seen).includes('watched-small'));
    expect(server.output().includes('watched-bulky')).toBe(false);
  });

  it.each([
    ['/v1/models/a/predict', { rows: marked }, 200],
    ['/v1/models/a/predict', { rows: marked }, 200, { accept: NDJSON }],
    ['/v1/models/a/predict', { rows: [...marked, {}] }, 200, { accept: NDJSON }],
    ['/v1/models/a/predict', { rows: [{}, ...marked] }, 400, { accept: NDJSON }],
    ['/v1/models/a/predict', { rows: [], other: marked }, 400],
    ['/v1/models/a/evaluate', { rows: marked }, 200],
    ['/v1/models/a/adapt', { other: marked }, 400],
    ['/v1/solve', { rows: marked, threshold: 0.1 }, 200],
    ['/v1/shift/estimate', { rows: marked, target: marked }, 200],
    ['/v1/shift/intervals', { rows: marked, target: marked, delta: 0.1 }, 200],
    ['/v1/nowhere', { rows: marked }, 404],
  ])('gets what a small one does from %s (%#)', async (path, body, status, headers = {}) => {
    const [large, small] = [
      await post(path, bulky(body), headers),
      await post(path, plain(body), headers),
    ];
    expect([large.status, large.headers['content-type'], plain(large.body)]).toEqual([
      status,
      small.headers['content-type'],
      small.body,
    ]);
  });

  it('is streamed, packed or not, and counted by the monitor', async () => {
    const stream = async (body) =>
      (await post('/v1/models/a/predict', body, { 'content-type': NDJSON })).body;
    const counted = async () => (await server.call('GET', '/v1/models/a/monitor')).body.rows;
    const [expected, before] = [await stream(jsonLines(plain(marked))), await counted()];
    expect(expected.trim().split('\n')).toHaveLength(300);
    for (const body of [jsonLines(marked) + padding, gzipSync(jsonLines(marked))])
      expect(plain(await stream(body))).toBe(expected);
    expect(await counted()).toBe(before + 600);
  });

  it('moves the estimated mix as rows that are predicted in place do', async () => {
    const body = { rows: rows.slice(0, 10) };
    const mixAfter = async (name, sent) => {
      await server.call('PUT', `/v1/models/${name}`, model);
      await post(`/v1/models/${name}/predict`, sent);
      return (await server.call('GET', `/v1/models/${name}/monitor`)).body.mix;
    };
    expect(await mixAfter('large', bulky(body))).toEqual(await mixAfter('small', body));
  });

  it('is stored as feedback or as a model, or refused as broken JSON', async () => {
    const { body } = await post('/v1/models/a/feedback', bulky({ rows: marked }));
    expect(body.feedback.rows).toBe(300);
    const stored = await server.call('PUT', '/v1/models/b', bulky({ ...model, other: marked }));
    expect(stored.body.threshold).toBe(model.threshold);
    expect((await post('/v1/solve', bulky(marked).slice(0, -1))).body.code).toBe('invalid_json');
  });

  it('is calibrated on, as JSON or as a field of a form', async () => {
    const options = { space: { ...PETS, other: marked }, rows: marked };
    const { threshold } = await calibrate({ space: PETS, rows: marked });
    const typedField = `--b\r\nContent-Disposition: form-data; name="options"\r\nContent-Type: application/json\r\n\r\n${bulky(options)}\r\n--b--\r\n`;
    for (const [body, headers] of [
      [bulky(options)],
      [formOf({}, { options: bulky(options) })],
      [typedField, { 'content-type': 'multipart/form-data; boundary=b' }],
    ]) {
      const job = await post('/v1/models/c/calibrations', body, headers);
      expect((await jobWhen(server, job.body.id)).result.threshold).toBe(threshold);
    }
  });
});

describe('with one thread a lane', () => {
  const server = serverIn(work.path('busy'), { HEDGESET_THREADS: '1' });

  const busy = async () =>
    Number(/^hedgeset_busy_requests (\d+)/m.exec((await server.call('GET', '/metrics')).body)[1]);

  it('a stream that its client abandons gives its thread back', async () => {
    await server.call('PUT', '/v1/models/streamed', await calibrate({ rows }));
    const headers = { 'content-type': NDJSON };
    const sent = request(`${server.url}/v1/models/streamed/predict`, { method: 'POST', headers });
    await once(sent.end(jsonLines(rows).repeat(2000)), 'response');
    expect(await busy()).toBe(1);
    sent.on('error', () => {}).destroy();
    await until(busy, (count) => count === 0, 20);
  });

  it('a few rows are predicted during heavy solves, whatever the model', async () => {
    const dates = range(40).map((i) => ({ samples: ['1950', `${1940 + i}`], label: 1950 }));
    const models = {
      labels: [{ rows }, rows[0]],
      mass: [{ space: PETS, rows, rule: 'mass' }, rows[0]],
      years: [{ space: years(1900, 2029), rows: dates }, dates[0]],
    };
    for (const [name, [options]] of Object.entries(models))
      await server.call('PUT', `/v1/models/${name}`, await calibrate(options));
    for (let i = 0; i < 2; i++)
      server.call('POST', '/v1/solve', { ...slowJob(50_000), threshold: 0.9 }).catch(() => {});
    await until(busy, (count) => count === 2);
    for (const [name, [, row]] of Object.entries(models)) {
      const { status } = await server.call('POST', `/v1/models/${name}/predict`, { rows: [row] });
      expect([name, status, await busy()]).toEqual([name, 200, 2]);
    }
    await server.stop('SIGKILL');
  });
});
