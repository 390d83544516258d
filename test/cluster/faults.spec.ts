import { setTimeout as sleep } from 'node:timers/promises';
import { calibrate } from '@hedgeset/public';
import { Client } from 'pg';
import { BINARY, hedgeset } from '../support/binary';
import { startPostgres } from '../support/postgres';
import { jobWhen, startCalibration, startProcess, startServer, until } from '../support/server';
import { rows } from '../support/service-contract';

let postgres;
const running = [];
beforeAll(async () => (postgres = await startPostgres()));
afterEach(() => Promise.all(running.splice(0).map((process) => process.stop('SIGKILL'))));
afterAll(() => postgres.stop());

const urlOf = (database, role = 'hedgeset') =>
  postgres.url.replace('hedgeset@', `${role}@`).replace(/postgres$/, database);
async function admin(database, ...statements) {
  const client = new Client(urlOf(database));
  await client.connect();
  try {
    for (const statement of statements) await client.query(statement);
  } finally {
    await client.end();
  }
}
const kept = (process) => (running.push(process), process);
const startReplica = (DATABASE_URL) => startServer([], { DATABASE_URL }).then(kept);
const startWorker = (DATABASE_URL) =>
  startProcess(
    [BINARY, 'worker'],
    { DATABASE_URL, HEDGESET_JOB_LEASE_SECONDS: '3' },
    /Waiting for jobs/,
  ).then(kept);
const refusal = (command, DATABASE_URL) =>
  hedgeset(command, {
    env: { ...process.env, DATABASE_URL, HEDGESET_LOG_LEVEL: 'silent' },
    timeout: 15_000,
    killSignal: 'SIGKILL',
  });
const readiness = async (replica) => (await replica.call('GET', '/readyz')).status;
async function expectAJobToRun(replica) {
  const id = await startCalibration(replica, 'job', { rows });
  const statusOf = async () => (await jobWhen(replica, id, Boolean)).status;
  expect(await until(statusOf, (status) => /succeeded|failed/.test(status), 20)).toBe('succeeded');
}

it.each([2, 3])('a worker limited to %i connections exits with the reason', async (limit) => {
  const name = `limit${limit}`;
  await admin(
    'postgres',
    `create role ${name} login connection limit ${limit}`,
    `create database ${name} owner ${name}`,
  );
  expect(refusal('worker', urlOf(name, name))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/job queue.*too many connections/),
  });
  await admin('postgres', `alter role ${name} connection limit 4`);
  const [replica] = await Promise.all([startReplica(urlOf(name)), startWorker(urlOf(name, name))]);
  await expectAJobToRun(replica);
});

it('neither a replica nor a worker starts without CREATE', async () => {
  await admin('postgres', 'create role guest login', 'create database locked');
  await admin('locked', 'grant create on schema public to guest');
  for (const command of ['worker', 'serve --port 0'])
    expect(refusal(command, urlOf('locked', 'guest'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/job queue.*permission denied/),
    });
});

it("runs jobs in the schema that ?options= names, beside another application's Kysely tables", async () => {
  await admin('postgres', 'create database shared');
  await admin(
    'shared',
    'create schema ours',
    'create table kysely_migration (name text primary key, timestamp text)',
    'create table kysely_migration_lock (id text primary key, is_locked integer)',
    "insert into kysely_migration values ('0001-shop', '2020-01-01T00:00:00.000Z')",
  );
  expect(refusal('worker', urlOf('shared')).stderr).toContain("another application's migrations");
  const url = `${urlOf('shared')}?options=-c%20search_path%3Dours&application_name=x`;
  const [replica] = await Promise.all([startReplica(url), startWorker(url)]);
  await expectAJobToRun(replica);
});

it('a worker whose queue breaks logs little and exits with the reason, and replicas are not ready', async () => {
  await admin('postgres', 'create database broken');
  const url = urlOf('broken');
  const [replica, worker, stopped] = await Promise.all([
    startReplica(url),
    startWorker(url),
    startWorker(url),
  ]);
  await admin('broken', 'drop schema bullmq cascade');
  expect(await readiness(replica)).toBe(503);
  await until(() => stopped.output().includes('job queue'));
  expect(await stopped.stop('SIGTERM')).toEqual([0, null]);
  // Signal 0 does nothing, so this waits for its own exit.
  expect(await Promise.race([worker.stop(0), sleep(40_000, [], { ref: false })])).toEqual([
    1,
    null,
  ]);
  expect(worker.output()).toMatch(/Cannot use the job queue.*does not exist/);
  expect(worker.output().split('\n').length).toBeLessThan(25);
});

describe('an outage', () => {
  const setReadOnly = (value) =>
    admin(
      'template1',
      `alter database postgres set default_transaction_read_only = ${value}`,
      // Sessions that are read-only stay open, as those to a demoted primary do.
      value === 'on'
        ? "select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = 'postgres'"
        : 'select',
    );

  it.each([
    ['its Unix socket is gone', () => postgres.shutDown(), () => postgres.start()],
    ['it is read-only', () => setReadOnly('on'), () => setReadOnly('off')],
  ])('is waited out when %s', async (_name, fail, recover) => {
    const { socketUrl } = postgres;
    const [replica] = await Promise.all([startReplica(socketUrl), startWorker(socketUrl)]);
    const model = await calibrate({ rows });
    const put = () => replica.call('PUT', '/v1/models/kept', model);
    const predict = () => replica.call('POST', '/v1/models/kept/predict', { rows });
    await put();
    await predict();

    await fail();
    try {
      expect((await predict()).status).toBe(200);
      expect((await put()).body.code).toBe('database_unavailable');
      expect(await readiness(replica)).toBe(503);
      // Longer than a worker bears with a broken queue.
      await sleep(8000);
    } finally {
      await recover();
    }
    await until(
      () => readiness(replica),
      (status) => status === 200,
      5,
    );
    await expectAJobToRun(replica);
  });
});

it('refuses a certificate that it cannot trust, and names two ways out that work', async () => {
  const certificate = postgres.useTls();
  await admin('postgres', 'create database encrypted');
  const url = urlOf('encrypted').replace('127.0.0.1', 'localhost');
  const { status, stderr } = refusal('serve --port 0', `${url}?sslmode=require`);
  expect(status).toBe(2);
  const waysOut = /certificate is not trusted.*with (sslmode=\S+FILE), .*with (sslmode=\S+)\./.exec(
    stderr,
  );
  for (const query of [waysOut[1].replace('FILE', certificate), waysOut[2]]) {
    const [replica] = await Promise.all([
      startReplica(`${url}?${query}`),
      startWorker(`${url}?${query}`),
    ]);
    await expectAJobToRun(replica);
    await Promise.all(running.splice(0).map((process) => process.stop()));
  }
});

it('adds digests to a database that has only the first migration', async () => {
  await admin('postgres', 'create database old');
  const feedback = (replica, key, count) =>
    replica.call(
      'POST',
      '/v1/models/old/feedback',
      { rows: rows.slice(0, count) },
      { 'idempotency-key': key },
    );
  let replica = await startReplica(urlOf('old'));
  await replica.call('PUT', '/v1/models/old', await calibrate({ rows }));
  await feedback(replica, 'before', 5);
  await replica.stop();
  await admin(
    'old',
    'alter table monitor_batches drop column digest',
    "delete from kysely_migration where name <> '0001-initial'",
    // Now first on the search path, though the tables are in public.
    'create schema hedgeset',
  );
  replica = await startReplica(urlOf('old'));
  expect((await feedback(replica, 'before', 5)).body.feedback.rows).toBe(5);
  expect((await feedback(replica, 'after', 2)).body.feedback.rows).toBe(7);
  expect((await feedback(replica, 'after', 3)).status).toBe(422);
});

it('makes the latest version live in a database from before promotions', async () => {
  await admin('postgres', 'create database unstaged');
  let replica = await startReplica(urlOf('unstaged'));
  const call = async (method, route, body) =>
    (await replica.call(method, `/v1/models/old${route}`, body)).body;
  for (const epsilon of [0.1, 0.2]) await call('PUT', '', await calibrate({ rows, epsilon }));
  await call('POST', '/feedback', { rows });
  await replica.stop();
  await admin(
    'unstaged',
    'drop table promotions, feedback_chunks',
    "delete from kysely_migration where name > '0003'",
  );
  replica = await startReplica(urlOf('unstaged'));
  expect(await call('POST', '/feedback', { rows: rows.slice(0, 30) })).toMatchObject({
    version: 2,
    feedback: { rows: 130, keptRows: 30 },
  });
  expect(await call('POST', '/rollback')).toMatchObject({ version: 1, live: true });
});
