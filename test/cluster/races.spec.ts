import { setTimeout as sleep } from 'node:timers/promises';
import { calibrate } from '@hedgeset/public';
import { Client } from 'pg';
import { BINARY } from '../support/binary';
import { startFreezingProxy } from '../support/freezing-proxy';
import { startPostgres } from '../support/postgres';
import { range } from '../support/random-spaces';
import { calibrateOn, startProcess, startServer, until } from '../support/server';
import { rows } from '../support/service-contract';

const LOOKUP = /from "promotions"/;
const MODEL_LOCK = /update "models"/;

// Replica b reaches the database through the proxy.
let postgres, proxy, sql, a, b, model;
beforeAll(async () => {
  postgres = await startPostgres();
  proxy = await startFreezingProxy(postgres.url);
  [a, b] = await Promise.all(
    [postgres, proxy].map(({ url }) =>
      startServer([], { DATABASE_URL: url, HEDGESET_MAX_QUEUED_JOBS: '8' }),
    ),
  );
  sql = new Client(postgres.url);
  await sql.connect();
  model = await calibrate({ rows });
});
afterEach(async () => {
  proxy.thaw();
  // Counts that b stored later would spring the next test's trap.
  for (const { name, version } of (await sql.query('select name, version from versions')).rows)
    await b.call('GET', `/v1/models/${name}/monitor?version=${version}`);
});
afterAll(async () => {
  await Promise.all([a.stop('SIGKILL'), b.stop('SIGKILL'), sql.end()]);
  await proxy.stop();
  postgres.stop();
});

const put = (name) => a.call('PUT', `/v1/models/${name}`, model);
const remove = (name) => a.call('DELETE', `/v1/models/${name}`);
const post = (name, route) => b.call('POST', `/v1/models/${name}/${route}`, { rows });
const monitor = async (name) => (await a.call('GET', `/v1/models/${name}/monitor`)).body;
const predicted = async (name) => {
  const { body, headers } = await post(name, 'predict');
  return { version: body.version, stale: headers['hedgeset-stale'] };
};
/** The model as b knows it, with none of its traffic left to store. */
async function seenByB(name) {
  await put(name);
  await b.call('GET', `/v1/models/${name}/monitor`);
}
const waitersReach = (count) =>
  until(async () => (await sql.query('select from pg_locks where not granted')).rowCount >= count);

describe('feedback', () => {
  it('goes to the model that was made again, however slow the lookup', async () => {
    await seenByB('slow');
    await remove('slow');
    await put('slow');
    const frozen = proxy.freezeAt(LOOKUP, { every: true });
    const reply = post('slow', 'feedback');
    await frozen;
    await sleep(2500);
    proxy.thaw();
    expect((await reply).status).toBe(200);
    expect((await monitor('slow')).feedback.rows).toBe(rows.length);
  });

  it('is refused if its version is deleted between the lookup and the write', async () => {
    await seenByB('gone');
    const frozen = proxy.freezeAt(MODEL_LOCK);
    const reply = post('gone', 'feedback');
    await frozen;
    await remove('gone');
    await put('gone');
    proxy.thaw();
    expect(await reply).toMatchObject({ status: 503, body: { code: 'model_deleted' } });
    expect((await post('gone', 'feedback')).body.feedback.rows).toBe(rows.length);
  });

  it("does not wait for another model's counts, nor for long on a frozen transaction's lock", async () => {
    await Promise.all(['stuck', 'free'].map(seenByB));
    const frozen = proxy.freezeAt(/update "monitors"/);
    await post('stuck', 'predict');
    await frozen;
    // Without the mends, each waits the minute after which b gives its connection up.
    const replies = [
      post('free', 'feedback'),
      a.call('POST', '/v1/models/stuck/feedback', { rows }),
    ];
    expect(
      await Promise.race([Promise.all(replies), sleep(45_000, [], { ref: false })]),
    ).toMatchObject([{ status: 200 }, { status: 200 }]);
    proxy.thaw();
    expect((await b.call('GET', '/v1/models/stuck/monitor')).body.rows).toBe(rows.length);
  });
});

describe('a prediction', () => {
  it('has the live version behind a frozen connection', async () => {
    await Promise.all(['first', 'second'].map(seenByB));
    await Promise.all(['first', 'second'].map(put));
    const frozen = proxy.freezeAt(LOOKUP);
    expect(await predicted('first')).toEqual({ version: 2 });
    await frozen;
    expect(await predicted('second')).toEqual({ version: 2 });
  });

  it('has the live version while writers hold all their connections', async () => {
    await Promise.all(['busy', 'idle'].map(seenByB));
    await put('idle');
    await sql.query("begin; select from models where name = 'busy' for update");
    const writes = range(12).map(() => post('busy', 'feedback'));
    try {
      await waitersReach(10);
      expect(await predicted('idle')).toEqual({ version: 2 });
    } finally {
      await sql.query('rollback');
      await Promise.all(writes);
    }
  });

  it('says that it is stale, and is counted, until the database answers again', async () => {
    const counted = async () =>
      Number(
        /^hedgeset_stale_replies_total (\d+)/m.exec((await b.call('GET', '/metrics')).body)?.[1],
      );
    await seenByB('unsure');
    await put('unsure');
    const before = await counted();
    void proxy.freezeAt(LOOKUP, { every: true });
    expect(await predicted('unsure')).toEqual({ version: 1, stale: 'true' });
    const others = [
      ...['application/x-ndjson', 'application/x-npy'].map((accept) =>
        b.call('POST', '/v1/models/unsure/predict', { rows }, { accept }),
      ),
      post('unsure', 'evaluate'),
      b.call('GET', '/v1/models/unsure/file'),
    ];
    for (const reply of await Promise.all(others))
      expect(reply).toMatchObject({ status: 200, headers: { 'hedgeset-stale': 'true' } });
    proxy.thaw();
    expect((await counted()) - before).toBe(5);
    expect(
      await until(
        () => predicted('unsure'),
        ({ stale }) => !stale,
        10,
      ),
    ).toEqual({ version: 2 });
  });
});

it('deletes a model while its prediction counts are being stored', async () => {
  await seenByB('counted');
  await post('counted', 'feedback');
  const frozen = proxy.freezeAt(/insert into "monitor_batches"/);
  await post('counted', 'predict');
  await frozen;
  const deleted = remove('counted');
  await waitersReach(1);
  proxy.thaw();
  expect((await deleted).status).toBe(204);
  expect(b.output()).not.toContain('deadlock');
});

it('queues no more jobs than the limit, of many that come at once', async () => {
  const names = ['one', 'two', 'three', 'four'];
  const worker = await startProcess(
    [BINARY, 'worker'],
    { DATABASE_URL: postgres.url },
    /Waiting for jobs/,
  );
  try {
    for (const name of names) await calibrateOn(a, name, { rows });
  } finally {
    await worker.stop();
  }
  for (const name of names) await post(name, 'feedback');
  const replies = await Promise.all(
    range(40).map((i) =>
      (i % 8 < 4 ? a : b).call('POST', `/v1/models/${names[i % 4]}/adapt`, { from: 'feedback' }),
    ),
  );
  expect(replies.map(({ status }) => status).sort()).toEqual([
    ...Array(8).fill(202),
    ...Array(32).fill(429),
  ]);
  expect((await sql.query('select from datasets where is_claimed = 0')).rowCount).toBe(0);
});
