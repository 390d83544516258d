import { mkdirSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { InputError } from '@hedgeset/errors';
import {
  Kysely,
  Migrator,
  PostgresDialect,
  sql,
  SqliteDialect,
  type Dialect,
  type SqliteStatement,
} from 'kysely';
import type { Settings } from '../settings';
import { migrations } from './migrations';
import type { Tables } from './tables';

const CONNECTION_MILLISECONDS = 5000;
const SILENCE_MILLISECONDS = 60_000;

/** SQLite in the data folder, or PostgreSQL if the settings name one. */
export class Database extends Kysely<Tables> {
  /** Opens the database and brings its schema up to date. */
  static async open({
    databaseUrl,
    data,
  }: Pick<Settings, 'databaseUrl' | 'data'>): Promise<Database> {
    const place = databaseUrl ? 'the database of DATABASE_URL' : `the data folder ${data}`;
    let database: Database | undefined;
    try {
      database = new Database({ dialect: databaseUrl ? postgres(databaseUrl) : sqlite(data) });
      const provider = {
        getMigrations: () => Promise.resolve(migrations(databaseUrl !== undefined)),
      };
      const { error } = await new Migrator({ db: database, provider }).migrateToLatest();
      if (error) throw error as Error;
      return database;
    } catch (error) {
      await database?.destroy();
      const { message, code } = error as NodeJS.ErrnoException;
      const reason = message.includes('previously executed migration')
        ? 'it was made by a newer hedgeset, so upgrade'
        : message || code;
      throw new InputError('invalid_option', `Cannot use ${place}: ${reason}.`);
    }
  }

  async check(): Promise<void> {
    await sql`select count(*) from models`.execute(this);
  }
}

function postgres(connectionString: string): Dialect {
  const { Pool } = require('pg') as typeof import('pg');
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
  // A dropped connection fails its query, if it has one; unheard, the event would end the process.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  return new PostgresDialect({ pool });
}

function sqlite(folder: string): Dialect {
  const Sqlite = require('libsql') as typeof import('libsql');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const connection = new Sqlite(join(folder, 'hedgeset.sqlite'));
  // FULL syncs each commit, so that what was acknowledged also survives a power cut.
  connection.exec(
    'pragma busy_timeout = 5000; pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on',
  );
  // A statement's native memory is freed late, so each is prepared once.
  const statements = new Map<string, SqliteStatement>();
  const prepare = (text: string): SqliteStatement => {
    if (!statements.has(text)) statements.set(text, connection.prepare(text));
    return statements.get(text)!;
  };
  const close = (): void => {
    connection.exec('pragma wal_checkpoint(truncate)');
    connection.close();
  };
  return new SqliteDialect({ database: { prepare, close } });
}
