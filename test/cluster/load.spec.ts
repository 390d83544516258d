import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { calibrate } from '@hedgeset/public';
import { Client } from 'pg';
import { startFreezingProxy } from '../support/freezing-proxy';
import { startPostgres } from '../support/postgres';
import { range } from '../support/random-spaces';
import { startServer, until } from '../support/server';
import { rows } from '../support/service-contract';

const NAMES = ['red', 'green'];
/** Each round freezes one connection, at such a query, while a model is promoted, deleted and made again. */
const FREEZES = [/from "promotions"/, /update "models"/, /from "promotions"/, /commit/];
const ROWS_A_REQUEST = 3;

/** Outlives deletions, and holds only what was committed. */
const RECORD_STORED_ROWS = `
  create table ever_stored (bytes bytea);
  create function record_chunk() returns trigger language plpgsql
    as 'begin insert into ever_stored values (new.bytes); return new; end';
  create trigger record_chunk after insert on feedback_chunks
    for each row execute function record_chunk()`;

function* idsIn(bytes) {
  for (let at = 0; at < bytes.length; at += 4 + bytes.readUInt32LE(at))
    yield deserialize(bytes.subarray(at + 4)).id;
}

let postgres, proxy, sql, replicas;
beforeAll(async () => {
  postgres = await startPostgres();
  proxy = await startFreezingProxy(postgres.url);
  replicas = await Promise.all(
    [postgres, proxy].map(({ url }) => startServer([], { DATABASE_URL: url })),
  );
  sql = new Client(postgres.url);
  await sql.connect();
  await sql.query(RECORD_STORED_ROWS);
});
afterAll(async () => {
  proxy.thaw();
  await Promise.all([...replicas.map((replica) => replica.stop('SIGKILL')), sql.end()]);
  await proxy.stop();
  postgres.stop();
});

it('loses no row and hides no stale version, under load, changes and a frozen connection', async () => {
  const file = (await calibrate({ rows })).toJSON();
  const replies = [];
  async function call(replica, name, method, route, body) {
    const sent = performance.now();
    const reply = await replicas[replica].call(method, `/v1/models/${name}${route}`, body);
    replies.push({
      ...reply,
      replica,
      name,
      route,
      asked: body,
      sent,
      answered: performance.now(),
    });
    return replies.at(-1);
  }

  // Each version that goes live has a number of its own, so a reply shows which one it came from.
  const changes = [];
  const [stored, lastLive] = [{}, {}];
  async function change(name, live, ...request) {
    const noted = { name, live, sent: performance.now(), answered: Infinity };
    changes.push(noted);
    const { status, answered } = await call(0, name, ...request);
    expect(status).toBeLessThan(300);
    noted.answered = answered;
  }
  async function promoteNew(name) {
    const version = (lastLive[name] = (lastLive[name] ?? 0) + 1);
    while (!(stored[name] >= version))
      stored[name] = (await call(0, name, 'PUT', '?live=false', file)).body.version;
    await change(name, version, 'POST', '/promote', { version });
  }
  async function remove(name) {
    await change(name, undefined, 'DELETE', '');
    stored[name] = 0;
  }
  /** Enough traffic has met the last change. */
  const traffic = () => {
    const enough = replies.length + 60;
    return until(() => replies.length >= enough);
  };
  const isAcknowledged = ({ route, status }) => route === '/feedback' && status === 200;
  const feedbackOnBoth = () => {
    const before = replies.length;
    const countOn = (index) =>
      replies.slice(before).filter((reply) => reply.replica === index && isAcknowledged(reply))
        .length;
    return until(() => Math.min(countOn(0), countOn(1)) >= 10);
  };

  for (const name of NAMES) await promoteNew(name);
  let [isRunning, nextId] = [true, 0];
  const bodies = {
    '/predict': () => ({ rows: [rows[0]] }),
    '/feedback': () => ({
      rows: range(ROWS_A_REQUEST).map(() => ({ ...rows[nextId % rows.length], id: nextId++ })),
    }),
  };
  const clients = [0, 0, 1, 1].flatMap((replica) =>
    NAMES.flatMap((name) =>
      Object.entries(bodies).map(async ([route, body]) => {
        while (isRunning) await call(replica, name, 'POST', route, body());
      }),
    ),
  );
  try {
    for (const [round, query] of FREEZES.entries()) {
      const name = NAMES[round % NAMES.length];
      await feedbackOnBoth();
      await proxy.freezeAt(query);
      // Longer than a replica waits before it falls back on the version it last saw.
      const frozen = sleep(3000);
      for (const step of [promoteNew, remove, promoteNew, promoteNew]) {
        await step(name);
        await traffic();
      }
      await frozen;
      proxy.thaw();
    }
  } finally {
    isRunning = false;
    proxy.thaw();
    await Promise.all(clients);
  }

  const expected = [200, 201, 204, 404, 409, 503];
  expect(replies.filter(({ status }) => !expected.includes(status))).toEqual([]);
  for (const replica of replicas) expect(replica.output()).not.toContain('deadlock');

  const acknowledged = replies.filter(isAcknowledged);
  const chunks = (await sql.query('select bytes from ever_stored')).rows;
  const storedIds = chunks.flatMap(({ bytes }) => [...idsIn(bytes)]);
  const distinct = new Set(storedIds);
  expect(distinct.size).toBe(storedIds.length);
  const idsOf = (requests) => requests.flatMap(({ asked }) => asked.rows.map(({ id }) => id));
  expect(idsOf(acknowledged).filter((id) => !distinct.has(id))).toEqual([]);
  const refused = replies.filter(
    ({ route, status, body }) =>
      route === '/feedback' && status !== 200 && body.code !== 'database_unavailable',
  );
  expect(idsOf(refused).filter((id) => distinct.has(id))).toEqual([]);

  const wasLive = ({ name, body, sent, answered }) =>
    changes
      .filter((other) => other.name === name)
      .some(
        ({ live, sent: from }, i, all) =>
          live === body.version && from < answered && sent < (all[i + 1]?.answered ?? Infinity),
      );
  const predictions = replies.filter(({ route, status }) => route === '/predict' && status === 200);
  const saysStale = ({ headers }) => headers['hedgeset-stale'] === 'true';
  expect(acknowledged.filter((reply) => saysStale(reply) || !wasLive(reply)).length).toBe(0);
  expect(predictions.filter((reply) => !saysStale(reply) && !wasLive(reply)).length).toBe(0);

  for (const [index, replica] of replicas.entries()) {
    const own = (requests) => requests.filter((reply) => reply.replica === index);
    expect((await replica.call('GET', '/metrics')).body).toContain(
      `hedgeset_stale_replies_total ${own(predictions).filter(saysStale).length}\n`,
    );
    expect(own(predictions).filter((reply) => !saysStale(reply)).length).toBeGreaterThan(20);
  }
});
