import { gzipSync } from 'node:zlib';
import { calibrate } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { PETS } from '../support/examples';
import { pick, range } from '../support/random-spaces';
import { calibrateOn, formOf, jobWhen, serverIn, startCalibration } from '../support/server';
import { rows, slowJob } from '../support/service-contract';

const work = scratch();
afterAll(work.remove);

const serverWith = (name, env) => serverIn(work.path(name), env);

const solving = (extra) => ({ rows: [{ scores: [0.5, 0.5] }], threshold: 0.1, ...extra });

describe('keys', () => {
  const server = serverWith('keys', {
    HEDGESET_API_KEYS: 'writer-secret, reader-secret:read',
    HEDGESET_LOG_LEVEL: 'debug',
  });
  const statusWith = async (key, method, path, body) =>
    (await server.call(method, path, body, key ? { authorization: `Bearer ${key}` } : {})).status;

  it('give reading or writing, and leave health open', async () => {
    const model = await calibrate({ rows });
    const statuses = async (...request) =>
      Promise.all(
        [undefined, 'writer-secre', 'reader-secret', 'writer-secret'].map((key) =>
          statusWith(key, ...request),
        ),
      );
    expect(await statuses('PUT', '/v1/models/a', model)).toEqual([401, 401, 403, 201]);
    expect(await statuses('POST', '/v1/models/a/predict', { rows })).toEqual([401, 401, 200, 200]);
    expect(await statuses('POST', '/v1/models/a/feedback', { rows })).toEqual([401, 401, 403, 200]);
    expect(await statuses('GET', '/metrics')).toEqual([401, 401, 200, 200]);
    expect(await statuses('GET', '/%761/models')).toEqual([401, 401, 200, 200]);
    expect(await statuses('GET', '/readyz')).toEqual([200, 200, 200, 200]);
  });

  it('stay out of the log, as do scores', async () => {
    await statusWith(
      'reader-secret',
      'POST',
      '/v1/solve',
      solving({ rows: [{ scores: [-0.123456, 1] }] }),
    );
    await statusWith(undefined, 'GET', '/healthz');
    expect(server.output()).toMatch(/"route":"\/v1\/solve","status":400/);
    expect(server.output()).not.toMatch(/secret|0\.123456/);
  });
});

it.each([
  ['serve --host 0.0.0.0', {}, /HEDGESET_API_KEYS, or give --allow-public-without-keys/],
  ['serve', { HEDGESET_MAX_NODES: 'many' }, /HEDGESET_MAX_NODES is "many"/],
  ['serve', { HEDGESET_API_KEYS: 'secret:admin' }, /Entry 1 of HEDGESET_API_KEYS/],
  ['serve', { HEDGESET_TRUSTED_PROXIES: 'true' }, /HEDGESET_TRUSTED_PROXIES holds "true"/],
  ['worker', {}, /needs DATABASE_URL/],
])('refuses to start: %s with %j', (args, env, message) => {
  expect(work.run(args, { env, timeout: 30_000 })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

describe('without keys', () => {
  const limits = {
    BODY_BYTES: 60_000,
    UPLOAD_BYTES: 20_000,
    UNPACKED_BYTES: 40_000,
    REQUEST_ROWS: 600,
    JOB_ROWS: 100,
    NODES: 505,
    QUEUED_JOBS: 2,
  };
  const server = serverWith(
    'limits',
    Object.fromEntries(
      Object.entries(limits).map(([name, value]) => [`HEDGESET_MAX_${name}`, String(value)]),
    ),
  );
  const post = (path, body, headers) => server.call('POST', path, body, headers);
  const solveStatus = async (body) => (await post('/v1/solve', body)).status;

  it('foreign hosts and origins are refused', async () => {
    const codeWith = async (headers) =>
      (await server.call('GET', '/v1/models', undefined, headers)).body.code;
    expect(await codeWith({ host: 'other.example' })).toBe('foreign_host');
    expect(await codeWith({ origin: 'https://other.example' })).toBe('foreign_origin');
    expect(await codeWith({ origin: 'null' })).toBe('foreign_origin');
    expect(await codeWith({ host: 'localhost:1', origin: 'http://localhost:1' })).toBeUndefined();
  });

  it('a space is never a path', async () => {
    const path = work.write('pets.json', PETS);
    for (const space of [path, `wordnet:${path}`, `flat:${path}`]) {
      expect((await post('/v1/solve', solving({ space }))).body.detail).toContain('reads no paths');
      expect((await post('/v1/models/a/calibrations', { rows, space })).body.detail).toContain(
        'reads no paths',
      );
    }
  });

  const chain = (depth) => ({
    space: { leaves: [0, 'x'], edges: range(depth).map((i) => [i + 1, i]) },
  });
  const nested = (depth) => JSON.parse('['.repeat(depth - 3) + ']'.repeat(depth - 3));
  it.each([
    ['body', 60_000, (bytes) => JSON.stringify(solving()).padEnd(bytes), 413],
    ['rows', 600, (count) => solving({ rows: Array(count).fill({ scores: [1, 0] }) }), 413],
    [
      'nodes',
      505,
      (count) => solving({ space: { leaves: range(count), edges: [] }, rows: [] }),
      413,
    ],
    ['hierarchy depth', 500, (depth) => solving(chain(depth)), 413],
    [
      'JSON depth',
      64,
      (depth) => solving({ rows: [{ scores: [1, 0], extra: nested(depth) }] }),
      413,
    ],
    ['m', 64, (maxNodes) => solving({ space: 'years:1-2', maxNodes }), 400],
  ])('the limit on %s is met at %i and refused just over', async (_name, limit, make, status) => {
    expect([await solveStatus(make(limit)), await solveStatus(make(limit + 1))]).toEqual([
      200,
      status,
    ]);
  });

  it.each([
    ['BODY_BYTES', ' '.repeat(60_001)],
    ['REQUEST_ROWS', solving({ rows: range(601) })],
    ['NODES', solving({ space: { leaves: range(506), edges: [] } })],
  ])('a refusal names HEDGESET_MAX_%s', async (name, body) => {
    expect((await post('/v1/solve', body)).body.detail).toContain(`(HEDGESET_MAX_${name})`);
  });

  it('uploads, their unpacked size and their rows have limits too', async () => {
    const file = (count, bytes = 0) =>
      jsonLines(Array(count).fill({ scores: [1, 0], label: 0 })).padEnd(bytes);
    const outcome = async (scores) => {
      const { status, body } = await post('/v1/models/up/calibrations', formOf({ scores }));
      return status === 202 ? ((await jobWhen(server, body.id)).error?.status ?? 200) : status;
    };
    for (const [limit, make] of [
      [20_000, (bytes) => file(20, bytes)],
      [40_000, (bytes) => gzipSync(file(20, bytes))],
      [100, file],
    ]) {
      expect([limit, await outcome(make(limit)), await outcome(make(limit + 1))]).toEqual([
        limit,
        200,
        413,
      ]);
    }
    const stream = async (bytes) =>
      (
        await post('/v1/models/up/predict', file(1, bytes), {
          'content-type': 'application/x-ndjson',
        })
      ).status;
    expect([await stream(20_000), await stream(20_001)]).toEqual([200, 413]);
  });

  it('a full job queue answers 429 with Retry-After', async () => {
    const ids = [
      await startCalibration(server, 'queued', slowJob()),
      await startCalibration(server, 'queued', slowJob()),
    ];
    expect(await post('/v1/models/queued/calibrations', slowJob())).toMatchObject({
      status: 429,
      headers: { 'retry-after': '5' },
      body: { code: 'queue_full' },
    });
    await server.call('DELETE', '/v1/models/queued');
    for (const id of ids) expect((await jobWhen(server, id)).status).toBe('cancelled');
  });

  it.each([
    ['POST', '/v1/solve', '{"rows": [', {}, 400],
    ['POST', '/v1/solve', 'null', {}, 400],
    ['POST', '/v1/solve', '{"__proto__": {}, "threshold": 0, "rows": []}', {}, 400],
    ['POST', '/v1/solve', 'rows', { 'content-type': 'text/plain' }, 415],
    ['POST', '/v1/solve', gzipSync('{}'), { 'content-encoding': 'gzip' }, 415],
    ['POST', '/v1/models/a/calibrations', { rows, detla: 0.1 }, {}, 400],
    ['POST', '/v1/models/a/calibrations', 'junk', { 'content-type': 'multipart/form-data' }, 400],
    [
      'POST',
      '/v1/models/a/calibrations',
      '--b\r\nContent-Disposition: form-data; name="scores"; filename="f"\r\n\r\n1,0',
      { 'content-type': 'multipart/form-data; boundary=b' },
      400,
    ],
    ['POST', '/v1/models/a/calibrations', formOf({ other: 'x' }), {}, 400],
    ['POST', '/v1/models/a/calibrations?epsilon=0.01', { rows }, {}, 400],
    [
      'POST',
      '/v1/models/a/calibrations',
      formOf({ scores: '1,0' }, { epsilon: '0.1', options: '{"epsilon": 0.2}' }),
      {},
      400,
    ],
    ['POST', '/v1/models/a/adapt', '{}', { 'content-type': 'application/x-ndjson' }, 415],
    ['POST', '/v1/models/a/adapt', formOf({}, { epsilon: '0.01' }), {}, 415],
    ['DELETE', '/v1/models/a?version=1', undefined, {}, 400],
    ['PUT', '/v1/models/a', undefined, {}, 400],
    ['GET', '/v1/models/%zz', undefined, {}, 400],
    ['GET', '/v1/models/a%00', undefined, {}, 400],
    ['GET', '/v1/models/a?version=1e99', undefined, {}, 400],
    ['GET', '/v1/jobs/%00', undefined, {}, 404],
    ['PATCH', '/v1/models', undefined, {}, 404],
  ])(
    'malformed request %# gets a problem document',
    async (method, path, body, headers, status) => {
      expect(await server.call(method, path, body, headers)).toMatchObject({
        status,
        headers: { 'content-type': expect.stringContaining('application/problem+json') },
        body: { status, code: expect.any(String), detail: expect.any(String) },
      });
    },
  );

  it('no mutation of a sound request gets a 500', async () => {
    const random = seededRandom(0);
    const few = rows.slice(0, 12);
    const model = (await calibrate({ space: PETS, rows, scaling: 'bcts' })).toJSON();
    await calibrateOn(server, 'target', { rows });
    const sound = [
      ['PUT', '/v1/models/fuzzed', model],
      ['POST', '/v1/models/fuzzed/predict', { rows: few.slice(0, 2) }],
      ['POST', '/v1/models/target/feedback', { rows: few.slice(0, 2), labelKind: 'position' }],
      [
        'POST',
        '/v1/solve',
        solving({ space: PETS, rows: [{ id: 1, scores: { cat: 0.5 } }], maxNodes: 2 }),
      ],
      [
        'POST',
        '/v1/solve',
        solving({
          space: 'years:1900-2000',
          rows: [
            { samples: ['1950'] },
            {
              response: {
                choices: [{ text: '1950', logprobs: { tokens: ['1950'], token_logprobs: [-1] } }],
              },
            },
          ],
        }),
      ],
      [
        'POST',
        '/v1/solve',
        solving({
          space: { kind: 'code', language: 'python' },
          rows: [{ prefix: '', tokens: ['x'], logprobs: [-1] }],
        }),
      ],
      [
        'POST',
        '/v1/shift/estimate',
        { rows: few, target: few, space: PETS, shiftGroups: ['dog'], method: 'bbse' },
      ],
    ];
    const junk = [
      null,
      true,
      -1,
      0,
      1e308,
      0.5,
      '',
      'x',
      '__proto__',
      [],
      [[]],
      [null],
      {},
      { toString: 1 },
      [{ toString: 1 }],
    ];
    const mutated = (value) => {
      const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
      if (keys.length === 0 || random() < 0.15) return pick(junk, random);
      const key = pick(keys, random);
      return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
        [key]: mutated(value[key]),
      });
    };
    const failures = [];
    for (const turn of range(900)) {
      const [method, path, body] = sound[turn % sound.length];
      const sent = JSON.stringify(mutated(body));
      if ((await server.call(method, path, sent)).status >= 500)
        failures.push([path, sent.slice(0, 400)]);
    }
    expect([failures, server.output().match(/"level":50.*/g)]).toEqual([[], null]);
  });
});

describe('work and rate', () => {
  const server = serverWith('work', {
    HEDGESET_MAX_REQUEST_SECONDS: '4',
    HEDGESET_MAX_JOB_SECONDS: '4',
    HEDGESET_THREADS: '1',
    HEDGESET_MAX_QUEUED_REQUESTS: '1',
  });
  const limited = serverWith('rate', { HEDGESET_MAX_REQUESTS_PER_SECOND: '3' });

  it('work past its time or its queue is refused, while the server stays responsive', async () => {
    expect((await calibrateOn(server, 'quick', { rows })).status).toBe('succeeded');
    const id = await startCalibration(server, 'slow', slowJob(20_000));
    const endless = range(3).map(() =>
      server.call('POST', '/v1/solve', { ...slowJob(20_000), threshold: 0.9 }),
    );
    expect(
      (await server.call('POST', '/v1/models/quick/predict', { rows: [rows[0]] })).status,
    ).toBe(200);
    const refusals = (await Promise.all(endless)).map(({ status, headers, body }) =>
      [status, headers['retry-after'], body.detail].join(' '),
    );
    expect(refusals.sort()).toEqual([
      expect.stringMatching(/^413 .*HEDGESET_MAX_REQUEST_SECONDS/),
      expect.stringMatching(/^429 5 .*none came free/),
      expect.stringMatching(/^429 5 .*HEDGESET_MAX_QUEUED_REQUESTS/),
    ]);
    expect((await jobWhen(server, id)).error.code).toBe('limit_exceeded');
    expect((await server.call('POST', '/v1/solve', solving())).status).toBe(200);
  });

  it('a request over the rate gets 429', async () => {
    const replies = await Promise.all(range(4).map(() => limited.call('GET', '/v1/models')));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 200, 200, 429]);
    expect(replies.find(({ status }) => status === 429).headers['retry-after']).toBe('1');
  });
});

describe.each([
  ['127.0.0.0/8, ::1', true],
  ['10.0.0.1', false],
])('with the trusted proxies %s', (proxies, isTrusted) => {
  const server = serverWith(`proxy-${isTrusted}`, {
    HEDGESET_TRUSTED_PROXIES: proxies,
    HEDGESET_ALLOWED_HOSTS: 'sets.example',
    HEDGESET_MAX_REQUESTS_PER_SECOND: '3',
  });
  const get = (path, headers) => server.call('GET', path, undefined, headers);

  it(`a forwarded host is ${isTrusted ? 'believed' : 'ignored'}`, async () => {
    const codeWith = async (forwarded, headers) =>
      (await get('/healthz', { 'x-forwarded-host': forwarded, ...headers })).body.code;
    expect([
      await codeWith('sets.example', { origin: 'https://sets.example' }),
      await codeWith('other.example'),
      await codeWith('sets.example', { origin: 'https://other.example' }),
      await codeWith('sets.example', { host: 'other.example' }),
    ]).toEqual([
      ...(isTrusted ? [undefined, 'foreign_host'] : ['foreign_origin', undefined]),
      'foreign_origin',
      'foreign_host',
    ]);
  });

  it(`forwarded addresses have ${isTrusted ? 'a rate each' : 'one rate'}`, async () => {
    const replies = await Promise.all(
      range(8).map((i) => get('/v1/models', { 'x-forwarded-for': `192.0.2.${i}` })),
    );
    expect(replies.every(({ status }) => status === 200)).toBe(isTrusted);
  });
});
