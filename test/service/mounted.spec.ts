import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { resolve } from 'node:path';
import { scratch } from '../support/binary';
import { calibrateOn, formOf, jobWhen, startListening, until } from '../support/server';

const TSX = { TSX_TSCONFIG_PATH: resolve('test/support/tsconfig.hosts.json') };
// A host changes its folder, and its threads must still find the loader.
const LOADER = ['--import', resolve('node_modules/tsx/dist/loader.mjs')];
const KEY = { authorization: 'Bearer secret' };
const lines = '{"scores":[0.9,0.1],"label":0}\n{"scores":[0.2,0.8],"label":1}\n'.repeat(50);
const rows = [{ scores: [0.9, 0.1] }];

let data;
let host;
beforeEach(() => (data = scratch()));
afterEach(async () => (await host?.stop(), data.remove()));

const startExample = (env = {}) =>
  startListening([...LOADER, 'examples/nest-host.ts'], {
    ...TSX,
    PORT: '0',
    DATA: data.folder,
    ...env,
  });
const startHost = (way) =>
  startListening([...LOADER, 'test/support/nest-host.ts', way, data.folder], {
    ...TSX,
    // The host's own database, which the service must leave alone.
    DATABASE_URL: 'file:own.db',
  });
const under = (prefix, always = KEY) => ({
  call: (method, path, body, headers) =>
    host.call(method, prefix + path, body, { ...always, ...headers }),
});

it('serves the example under its prefix, and shuts down with it', async () => {
  host = await startExample({ HEDGESET_API_KEYS: 'secret' });
  const service = under('/hedgeset');
  expect((await host.call('POST', '/orders', { a: 1 })).body).toEqual({ received: { a: 1 } });
  expect((await host.call('GET', '/v1/models')).body).toMatchObject({ statusCode: 404 });

  const started = await service.call(
    'POST',
    '/v1/models/m/calibrations',
    formOf({ scores: lines }),
  );
  expect(started.headers.location).toBe(`/hedgeset/v1/jobs/${started.body.id}`);
  expect((await jobWhen(service, started.body.id)).status).toBe('succeeded');

  const { headers } = await host.call('GET', '/hedgeset');
  const page = new URL(headers.location, `${host.url}/hedgeset`);
  expect(page.pathname).toBe('/hedgeset/');
  for (const address of [page, new URL('docs', page)]) {
    const html = await (await fetch(address)).text();
    const assets = [...html.matchAll(/(?:src|href)=["']([^"']+\.(?:js|css))/g)];
    expect(assets.length).toBeGreaterThan(1);
    for (const [, path] of assets) {
      const asset = await fetch(new URL(path, address));
      expect([path, asset.status, (await asset.text()) !== '']).toEqual([path, 200, true]);
    }
  }
  const { servers, paths } = (await service.call('GET', '/openapi.json')).body;
  expect(servers[0].url).toBe('/hedgeset');
  expect(paths['/v1/models/{name}/file'].get.responses[200].headers).toHaveProperty(
    'hedgeset-stale',
  );

  const begin = (headers) => {
    const sent = request(`${host.url}/hedgeset/v1/models/m/predict`, {
      method: 'POST',
      agent: new Agent({ keepAlive: true }),
      headers: { 'content-type': 'application/json', ...headers },
    });
    sent.flushHeaders();
    return sent;
  };
  // Refused with none of the body sent.
  const keyless = begin({ 'content-length': 1e7 });
  expect((await once(keyless, 'response'))[0].statusCode).toBe(401);
  keyless.destroy();

  // A request under way at the signal is answered and counted.
  const late = begin({ ...KEY, expect: '100-continue' });
  await once(late, 'continue');
  const stopped = host.stop();
  await until(() =>
    service.call('GET', '/healthz').then(
      ({ status }) => status !== 200,
      () => true,
    ),
  );
  const [answer] = await once(late.end(JSON.stringify({ rows })), 'response');
  expect(answer.resume().statusCode).toBe(200);
  await stopped;
  host = await startExample();
  expect((await service.call('GET', '/v1/models/m/monitor')).body.rows).toBe(1);
});

it.each([
  ['bare', '', ''],
  ['router', '', '/a/b'],
  ['global', '/api', '/api'],
  ['async', '', '/sets'],
])('mounted %s, leaves the host as it was', async (way, own, prefix) => {
  host = await startHost(way);
  const bodyOf = async (...given) => (await under(own, {}).call(...given)).body;
  expect(host.output()).toContain('The host still logs');
  expect(await bodyOf('GET', own ? '' : '/')).toEqual({ own: 'home' });
  expect(await bodyOf('POST', '/v1/own?x=1', { a: 1 })).toEqual({ own: { a: 1 } });
  expect(await bodyOf('POST', '/v1/own', formOf({}, { a: 'b' }))).toEqual({ own: { a: 'b' } });
  expect(await bodyOf('POST', '/v1/own', 'hi', { 'content-type': 'text/plain' })).toEqual({
    own: 'hi',
  });
  expect(await bodyOf('POST', '/v1/own', { a: lines })).toEqual({ failed: 413 });
  expect(await bodyOf('GET', '/v1/nothing')).toEqual({ failed: 404 });

  const service = under(prefix);
  expect((await calibrateOn(service, 'm', formOf({ scores: lines }))).status).toBe('succeeded');
  const predict = (...given) => service.call('POST', '/v1/models/m/predict', ...given);
  const { body, headers } = await predict({ rows }, { origin: host.url });
  expect([body.sets.length, headers['access-control-allow-origin']]).toEqual([1, '*']);
  const streamed = await predict(lines, { 'content-type': 'application/x-ndjson' });
  expect(streamed.body.trim().split('\n')).toHaveLength(100);
  expect((await predict('{')).body.code).toBe('invalid_json');
  expect((await predict({ rows }, { 'x-banned': '1' })).body).toEqual({ failed: 403 });

  const hasOptions = way === 'global' || way === 'async';
  expect((await under(prefix, {}).call('GET', '/v1/models')).status).toBe(hasOptions ? 401 : 200);
  expect((await predict({ rows: Array(4).fill(rows[0]) })).status).toBe(hasOptions ? 413 : 200);
});

it.each([
  ['express', /HedgesetModule needs Fastify.*new FastifyAdapter/],
  ['misspelt', /option of HedgesetModule.*key/],
])('refuses to start when %s', (way, message) => expect(startHost(way)).rejects.toThrow(message));
