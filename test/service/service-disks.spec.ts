import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join, resolve } from 'node:path';
import { calibrate } from '@hedgeset/public';
import Sqlite from 'libsql';
import { jsonLines, scratch } from '../support/binary';
import {
  calibrateOn,
  formOf,
  jobWhen,
  startCalibration,
  startServer,
  until,
} from '../support/server';
import { rows } from '../support/service-contract';

const MIB = 2 ** 20;
const NDJSON = { 'content-type': 'application/x-ndjson' };
const padded = (mebibytes) =>
  jsonLines(rows.map((row) => ({ ...row, note: 'x'.repeat((mebibytes * MIB) / rows.length) })));

let work, server, data, temporary, model;
const start = async () => {
  server = await startServer(['--data', data], {
    TMPDIR: temporary,
    NODE_OPTIONS: `--require ${resolve('test/support/small-disks.js')}`,
  });
};
beforeAll(async () => void (model = await calibrate({ rows })));
beforeEach(() => {
  work = scratch();
  [data, temporary] = [work.path('data'), work.path('tmp')];
  mkdirSync(temporary);
});
afterEach(async () => (await server.stop('SIGKILL'), work.remove()));

const resize = (folder, bytes) => writeFileSync(`${folder}.size`, String(bytes));
const limitFiles = (bytes) =>
  execFileSync('prlimit', [`--pid=${server.pid}`, `--fsize=${bytes}:unlimited`]);
const sizeOf = (name) => statSync(join(data, name)).size;
const statusOf = async (...call) => (await server.call(...call)).status;
const upload = (mebibytes) =>
  server.call('POST', '/v1/models/large/calibrations', formOf({ scores: padded(mebibytes) }));

function chunks() {
  const database = new Sqlite(join(data, 'hedgeset.sqlite'), { timeout: 5000 });
  try {
    return database.prepare('select count(*) as n from dataset_chunks').all()[0].n;
  } finally {
    database.close();
  }
}

it.each([
  ['a small disk', () => resize(data, 24 * MIB)],
  ['a limit on file sizes', () => limitFiles(12 * MIB)],
])('an upload that is too large for %s leaves nothing behind', async (_, restrict) => {
  await start();
  await server.call('PUT', '/v1/models/kept', model);
  restrict();
  expect(await upload(40)).toMatchObject({
    status: 503,
    body: { code: 'database_unavailable', detail: expect.stringContaining('no room') },
  });
  expect(chunks()).toBe(0);
  await until(() => sizeOf('hedgeset.sqlite') < 5 * MIB, Boolean, 20);
  expect((await calibrateOn(server, 'small', { rows })).status).toBe('succeeded');
  expect(await statusOf('DELETE', '/v1/models/kept')).toBe(204);
  expect(await statusOf('GET', '/readyz')).toBe(200);
});

it("on a full disk, is not ready until a deletion makes room, also in a release's file", async () => {
  cpSync('test/fixtures/format-1/database', data, { recursive: true });
  await start();
  expect((await jobWhen(server, (await upload(20)).body.id)).status).toBe('succeeded');
  resize(data, sizeOf('hedgeset.sqlite') + sizeOf('hedgeset.sqlite-wal') + 2 * MIB);
  expect(await statusOf('GET', '/readyz')).toBe(503);
  expect((await upload(8)).status).toBe(503);
  expect(await statusOf('POST', '/v1/models/large/predict', { rows })).toBe(200);
  expect(await statusOf('DELETE', '/v1/models/large')).toBe(204);
  await until(async () => (await statusOf('GET', '/readyz')) === 200, Boolean, 20);
});

it('removes a broken upload once it can write again, or when it next starts', async () => {
  await start();
  const beginUpload = async () => {
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    const sent = request(`${server.url}/v1/models/a/calibrations`, { method: 'POST', headers });
    sent.on('error', () => {});
    sent.write(
      `--b\r\nContent-Disposition: form-data; name="scores"; filename="a"\r\n\r\n${padded(1)}`,
    );
    await until(chunks);
    return sent;
  };
  const sent = await beginUpload();
  limitFiles(1);
  sent.end(`${padded(1)}\r\n--b--\r\n`);
  await until(() => server.output().includes('"status":503'));
  expect(chunks()).toBeGreaterThan(0);
  limitFiles('unlimited');
  await until(chunks, (count) => count === 0, 20);

  await beginUpload();
  await server.stop('SIGKILL');
  await start();
  expect(chunks()).toBe(0);
});

it('answers 503 on each route whose body does not fit in TMPDIR', async () => {
  await start();
  await server.call('PUT', '/v1/models/a', model);
  limitFiles(MIB);
  const scores = padded(3);
  for (const [path, body, headers] of [
    ['/v1/models/a/predict', scores, NDJSON],
    ['/v1/models/a/predict', scores, { 'content-type': 'application/x-npy' }],
    ['/v1/models/a/evaluate', formOf({ scores })],
    ['/explorer/explore', formOf({ scores })],
  ]) {
    const { status, body: problem } = await server.call('POST', path, body, headers);
    expect([path, status, problem.code]).toEqual([path, 503, 'disk_full']);
  }
  expect(readdirSync(temporary)).toEqual([]);
});

it('keeps a job until TMPDIR has room for it, and runs smaller ones meanwhile', async () => {
  await start();
  resize(temporary, MIB / 2);
  expect((await server.call('GET', '/readyz')).body.code).toBe('disk_full');
  const id = await startCalibration(server, 'large', formOf({ scores: padded(1) }));
  // Each of these tries the waiting job again, more often than a job may be interrupted.
  for (let i = 0; i < 6; i++)
    expect((await calibrateOn(server, 'small', { rows })).status).toBe('succeeded');
  await jobWhen(server, id, ({ status }) => status === 'queued');
  rmSync(`${temporary}.size`);
  expect(await jobWhen(server, id)).toMatchObject({ status: 'succeeded', attempts: 1 });
});
