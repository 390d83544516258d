import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Stands before a PostgreSQL on loopback. A frozen connection stays open, and passes nothing on. */
export async function startFreezingProxy(databaseUrl) {
  const url = new URL(databaseUrl);
  const port = Number(url.port);
  const held = new Map();
  let trap;
  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ port, host: '127.0.0.1', noDelay: true });
    const pass = (step) => (held.has(client) ? held.get(client).push(step) : step());
    client.on('data', (bytes) => {
      if (!trap?.query.test(bytes.toString('latin1'))) return;
      if (!held.has(client)) held.set(client, []);
      trap.sprung();
      if (!trap.every) trap = undefined;
    });
    for (const [from, to] of [
      [client, database],
      [database, client],
    ]) {
      from.on('data', (bytes) => pass(() => to.write(bytes)));
      from.on('close', () => pass(() => to.end())).on('error', () => {});
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  url.port = server.address().port;
  return {
    url: url.href,
    /** Freezes the next connection that sends such a query, or every one. Resolves at the first. */
    freezeAt: (query, { every = false } = {}) =>
      new Promise((sprung) => (trap = { query, every, sprung })),
    thaw() {
      trap = undefined;
      for (const step of [...held.values()].flat()) step();
      held.clear();
    },
    stop: () => once(server.close(), 'close'),
  };
}
