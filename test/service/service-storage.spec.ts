import { cpSync } from 'node:fs';
import { calibrate } from '@hedgeset/public';
import Sqlite from 'libsql';
import { hedgeset, scratch } from '../support/binary';
import { calibrateOn, startServer } from '../support/server';
import { rows } from '../support/service-contract';

let data, server, outsider, model;
const start = async () => (server = await startServer(['--data', data.folder]));
beforeAll(async () => {
  data = scratch();
  // A released version's database, so that all of this runs on a migrated one.
  cpSync('test/fixtures/format-1/database', data.folder, { recursive: true });
  await start();
  outsider = new Sqlite(data.path('hedgeset.sqlite'), { timeout: 5000 });
  model = await calibrate({ rows });
  await server.call('PUT', '/v1/models/kept', model);
});
afterAll(async () => (outsider.close(), await server.stop(), data.remove()));

it('refuses a key that comes again with other rows, until it expires', async () => {
  const feedback = (rows) =>
    server.call('POST', '/v1/models/kept/feedback', { rows }, { 'idempotency-key': 'k' });
  const [{ scores, label }, other] = rows;
  await feedback([{ scores, label }]);
  expect(await feedback([other])).toMatchObject({
    status: 422,
    body: { code: 'idempotency_key_reused' },
  });
  expect((await feedback([{ label, scores }])).body.feedback.rows).toBe(1);
  outsider.exec("update monitor_batches set expires_at = '2000-01-01T00:00:00.000Z'");
  expect((await feedback([other])).body.feedback.rows).toBe(2);
});

it('is not ready while another program locks the database, and writes again afterwards', async () => {
  outsider.exec('begin immediate');
  try {
    const refused = await server.call('POST', '/v1/models/locked/calibrations', { rows });
    expect(refused.body.code).toBe('database_unavailable');
    expect((await server.call('PUT', '/v1/models/kept', model)).status).toBe(503);
    expect((await server.call('GET', '/readyz')).status).toBe(503);
    expect((await server.call('POST', '/v1/models/kept/predict', { rows })).status).toBe(200);
  } finally {
    outsider.exec('rollback');
  }
  expect((await server.call('PUT', '/v1/models/kept', model)).status).toBe(201);
  expect((await server.call('GET', '/readyz')).status).toBe(200);
  expect((await calibrateOn(server, 'locked', { rows })).status).toBe('succeeded');
});

it('refuses a second server on the folder, but not once the first is killed', async () => {
  const second = hedgeset(['serve', '--port', '0', '--data', data.folder], { timeout: 20_000 });
  expect(second).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('another hedgeset serve is using it'),
  });
  await server.stop('SIGKILL');
  // As if it had died between a migration and the record of it.
  outsider.exec("delete from kysely_migration where name <> '0001-initial'");
  await start();
  expect((await server.call('GET', '/readyz')).status).toBe(200);
});
