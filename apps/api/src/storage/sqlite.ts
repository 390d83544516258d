import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  SqliteDialect,
  SqliteDriver,
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type QueryResult,
  type SqliteStatement,
} from 'kysely';
import type Libsql from 'libsql';
import { DatabaseDown } from './database-down';
import { DATABASE_FILE, LOG_BYTES, SqliteSpace } from './sqlite-space';

const PATIENCE_MILLISECONDS = 5000;
const RETRY_MILLISECONDS = 20;
const UNAVAILABLE = /^SQLITE_(?:BUSY|LOCKED|READONLY|IOERR|FULL|CANTOPEN|PROTOCOL|NOMEM)/;

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';
const isBusy = (error: unknown): boolean => codeOf(error).startsWith('SQLITE_BUSY');
const classified = (error: unknown): unknown =>
  UNAVAILABLE.test(codeOf(error)) ? new DatabaseDown(error) : error;

export function sqlite(folder: string): Dialect {
  const Sqlite = require('libsql') as typeof Libsql;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const lock = new Sqlite(join(folder, 'hedgeset.lock'));
  try {
    // The system ends this lock with the process, however that ends.
    lock.exec('pragma busy_timeout = 1000; pragma journal_mode = memory; begin immediate');
  } catch (error) {
    if (!isBusy(error)) throw error;
    throw new Error(
      'another hedgeset serve is using it. Give another --data, or share PostgreSQL through DATABASE_URL',
      { cause: error },
    );
  }
  const connection = new Sqlite(join(folder, DATABASE_FILE));
  connection.exec(`pragma busy_timeout = ${PATIENCE_MILLISECONDS}`);
  const space = new SqliteSpace(connection, folder);
  // FULL syncs each commit, so that what was acknowledged also survives a power cut.
  // Once it is open the driver waits for locks, since SQLite's own waiting stops the whole process.
  connection.exec(
    `pragma journal_mode = wal; pragma journal_size_limit = ${LOG_BYTES}; pragma synchronous = full; pragma foreign_keys = on; pragma busy_timeout = 0`,
  );
  const driver = new LockFirstDriver(connection, space, () => lock.close());
  return Object.assign(new SqliteDialect({ database: connection }), { createDriver: () => driver });
}

/**
 * Takes the write lock before it runs a statement that writes. libsql cannot reset a prepared statement,
 * and one that met SQLITE_BUSY stays in progress, which fails every later commit.
 */
class LockFirstDriver extends SqliteDriver {
  private busy = { since: 0, lastSeen: -Infinity };

  constructor(
    private readonly connection: Libsql.Database,
    private readonly space: SqliteSpace,
    onClose: () => void,
  ) {
    // A statement's native memory is freed late, so each is prepared once.
    const statements = new Map<string, SqliteStatement>();
    const prepare = (text: string): SqliteStatement => {
      if (!statements.has(text)) statements.set(text, connection.prepare(text));
      return statements.get(text)!;
    };
    const close = (): void => {
      space.close();
      connection.close();
      onClose();
    };
    super({ database: { prepare, close } });
  }

  override async acquireConnection(): Promise<DatabaseConnection> {
    const plain = await super.acquireConnection();
    return {
      executeQuery: (query) => this.execute(plain, query),
      streamQuery: (query, size) => plain.streamQuery(query, size),
    };
  }

  override async beginTransaction(): Promise<void> {
    this.space.beforeTransaction();
    for (; ; await sleep(RETRY_MILLISECONDS)) {
      try {
        this.connection.exec('begin immediate');
        this.busy.lastSeen = -Infinity;
        return;
      } catch (error) {
        if (!isBusy(error) || !this.hasPatience()) throw classified(error);
      }
    }
  }

  override commitTransaction(): Promise<void> {
    return this.endTransaction('commit');
  }

  /** SQLite has rolled back by itself after some errors, such as a full disk. */
  override async rollbackTransaction(): Promise<void> {
    if (this.connection.inTransaction) await this.endTransaction('rollback');
  }

  private endTransaction(command: string): Promise<void> {
    return Promise.resolve()
      .then(() => void this.connection.exec(command))
      .catch((error: unknown) => Promise.reject(classified(error) as Error));
  }

  /** Writers share one wait, so that a queue of them does not hold up readers once each. */
  private hasPatience(): boolean {
    const now = performance.now();
    const isNew = now - this.busy.lastSeen > PATIENCE_MILLISECONDS;
    this.busy = { since: isNew ? now : this.busy.since, lastSeen: now };
    return now - this.busy.since < PATIENCE_MILLISECONDS;
  }

  private async execute<Row>(
    plain: DatabaseConnection,
    query: CompiledQuery,
  ): Promise<QueryResult<Row>> {
    const { kind } = query.query;
    const isWrite = kind !== 'SelectQueryNode';
    const isLoneWrite = isWrite && !this.connection.inTransaction;
    if (isLoneWrite) await this.beginTransaction();
    try {
      if (isWrite) this.space.beforeWrite(kind === 'InsertQueryNode');
      const result = await plain.executeQuery<Row>(query);
      if (kind === 'DeleteQueryNode') this.space.shrinkSoon();
      if (isLoneWrite) await this.commitTransaction();
      return result;
    } catch (error) {
      if (isLoneWrite) await this.rollbackTransaction();
      throw classified(error);
    }
  }
}
