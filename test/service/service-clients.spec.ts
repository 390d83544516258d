import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { calibrate } from '@hedgeset/public';
import { jsonLines, parseLines, scratch } from '../support/binary';
import { range } from '../support/random-spaces';
import { formOf, serverIn, until } from '../support/server';
import { rows, slowJob } from '../support/service-contract';

const work = scratch();
const server = serverIn(work.path('data'), {
  HEDGESET_THREADS: '1',
  HEDGESET_API_KEYS: 'one,two',
  HEDGESET_MAX_REQUEST_SECONDS: '600',
});
afterAll(work.remove);

const as = (key) => ({ authorization: `Bearer ${key}` });
const busy = async () => {
  const { body } = await server.call('GET', '/metrics', undefined, as('one'));
  return Number(/^hedgeset_busy_requests (\d+)/m.exec(body)[1]);
};
const send = (path, body, headers) =>
  request(server.url + path, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...as('one'), ...headers },
    agent: false,
  })
    .on('error', () => {})
    .end(body);

const slow = slowJob(100_000);
const slowSolve = JSON.stringify({ ...slow, threshold: 0.9 });
const slowRows = JSON.stringify({ rows: slow.rows });

beforeAll(async () => {
  await server.call('PUT', '/v1/models/quick', await calibrate({ rows }), as('one'));
  await server.call('PUT', '/v1/models/slow', await calibrate(slowJob(20)), as('one'));
});

it.each([
  ['/v1/solve', slowSolve],
  ['/v1/models/slow/predict', slowRows],
  ['/v1/models/slow/evaluate', slowRows],
  ['/v1/models/slow/feedback', slowRows],
])('work for %s stops when its client hangs up, running or waiting', async (path, body) => {
  const sent = [send(path, body), send(path, body)];
  await until(busy, (count) => count === 2);
  for (const each of sent) each.destroy();
  await until(busy, (count) => count === 0, 10);
});

it('one client does not shut another out of a lane', async () => {
  const sent = [send('/v1/solve', slowSolve), send('/v1/solve', slowSolve)];
  await until(busy, (count) => count === 2);
  const form = formOf({ scores: jsonLines(rows) });
  const { status } = await server.call('POST', '/v1/models/quick/evaluate', form, as('two'));
  expect([status, await busy()]).toEqual([200, 2]);
  for (const each of sent) each.destroy();
  await until(busy, (count) => count === 0, 10);
});

it('a stream that is not read holds no thread, and is whole when it is read', async () => {
  // Far more than the sockets' buffers hold.
  const ids = range(3000).map((i) => `${i}`.padEnd(8000, '.'));
  const body = jsonLines(ids.map((id, i) => ({ ...rows[i % 100], id })));
  const sent = send('/v1/models/quick/predict', body, { 'content-type': 'application/x-ndjson' });
  const [response] = await once(sent, 'response');
  await until(busy, (count) => count === 0, 30);
  expect(parseLines(await text(response)).map(({ id }) => id)).toEqual(ids);
});
