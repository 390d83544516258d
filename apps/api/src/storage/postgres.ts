import { Socket } from 'node:net';
import { PostgresDialect, type Dialect, type PostgresPoolClient } from 'kysely';
import type { PoolClient } from 'pg';
import { DatabaseDown } from './database-down';

export const CONNECTION_MILLISECONDS = 5000;
export const SILENCE_MILLISECONDS = 60_000;

/**
 * The SQLSTATE classes of connections (08), resources (53), shutdowns and timeouts (57) and I/O (58);
 * then a read-only server, a session timed out, a standby's conflict with recovery, and a lock timeout.
 */
const UNAVAILABLE = /^(?:(?:08|53|57|58)...|25006|25P0[34]|40001|55P03)$/;

export function postgres(connectionString: string): Dialect {
  const { Pool, DatabaseError } = require('pg') as typeof import('pg');
  const pool = new Pool({
    connectionString,
    connectionTimeoutMillis: CONNECTION_MILLISECONDS,
    keepAlive: true,
    // pg's own query_timeout would hand the connection on with its transaction still open.
    stream() {
      const socket = new Socket();
      return socket.setTimeout(SILENCE_MILLISECONDS, () => socket.destroy());
    },
  });
  // pg reports every loss of a connection by this event, and fails its queries on the next tick.
  const unusable = new WeakSet<PoolClient>();
  pool
    .on('error', () => undefined)
    .on('connect', (client) => client.on('error', () => unusable.add(client)));

  function watched(client: PoolClient): PostgresPoolClient {
    const query = (text: string, values: unknown[]): Promise<unknown> =>
      client.query(text, values).catch((error: unknown) => {
        const isDown =
          error instanceof DatabaseError
            ? UNAVAILABLE.test(error.code ?? '')
            : unusable.has(client);
        if (!isDown) throw error;
        // After a failover, only a new connection finds the server that takes writes.
        unusable.add(client);
        throw new DatabaseDown(error);
      });
    return {
      query: query as PostgresPoolClient['query'],
      release: (discard?: boolean) => client.release(discard || unusable.has(client)),
    };
  }
  const connect = (): Promise<PostgresPoolClient> =>
    pool.connect().then(watched, (error: unknown) => Promise.reject(new DatabaseDown(error)));
  return new PostgresDialect({ pool: { connect, end: () => pool.end() } });
}
