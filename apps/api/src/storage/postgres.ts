import { Socket } from 'node:net';
import { PostgresDialect, type Dialect, type PostgresPoolClient } from 'kysely';
import type { PoolClient } from 'pg';
import { DatabaseDown, reasonOf } from './database-down';

export const CONNECTION_MILLISECONDS = 5000;
export const SILENCE_MILLISECONDS = 60_000;
/** After this the server ends a transaction whose client has gone quiet, which frees its locks. */
const IDLE_TRANSACTION_MILLISECONDS = 10_000;

interface PoolSize {
  readonly connections: number;
  /** A connection is given up after this many milliseconds without a byte. */
  readonly silence: number;
}

const MAIN_POOL: PoolSize = { connections: 10, silence: SILENCE_MILLISECONDS };
export const LOOKUP_POOL: PoolSize = { connections: 4, silence: 15_000 };

/**
 * The SQLSTATE classes of connections (08), resources (53), shutdowns and timeouts (57) and I/O (58);
 * then a read-only server, a session timed out, a standby's conflict with recovery, a deadlock and a lock timeout.
 */
const UNAVAILABLE = /^(?:(?:08|53|57|58)...|25006|25P0[34]|40001|40P01|55P03)$/;

/** Node's codes for a certificate that it does not accept. */
const UNTRUSTED = /CERT|^UNABLE_TO_VERIFY_LEAF_SIGNATURE$/;

function explained(error: unknown): unknown {
  if (!UNTRUSTED.test((error as NodeJS.ErrnoException).code ?? '')) return error;
  return new Error(
    `its TLS certificate is not trusted (${reasonOf(error)}). Unlike psql, hedgeset checks the certificate and its host name even with sslmode=require. In DATABASE_URL, give the authority's certificate with sslmode=verify-full&sslrootcert=FILE, or encrypt without the check with sslmode=no-verify`,
    { cause: error },
  );
}

export function postgres(connectionString: string, { connections, silence } = MAIN_POOL): Dialect {
  const { Pool, DatabaseError } = require('pg') as typeof import('pg');
  const pool = new Pool({
    connectionString,
    connectionTimeoutMillis: CONNECTION_MILLISECONDS,
    max: connections,
    idle_in_transaction_session_timeout: IDLE_TRANSACTION_MILLISECONDS,
    keepAlive: true,
    // pg's own query_timeout would hand the connection on with its transaction still open.
    stream() {
      const socket = new Socket();
      return socket.setTimeout(silence, () => socket.destroy());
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
    pool
      .connect()
      .then(watched, (error: unknown) => Promise.reject(new DatabaseDown(explained(error))));
  return new PostgresDialect({ pool: { connect, end: () => pool.end() } });
}
