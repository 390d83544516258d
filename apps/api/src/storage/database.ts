import { InputError } from '@hedgeset/errors';
import { Kysely, Migrator, sql } from 'kysely';
import type { Settings } from '../settings';
import { reasonOf } from './database-down';
import { firstAnswer } from './first-answer';
import { migrations } from './migrations';
import { LOOKUP_POOL, postgres } from './postgres';
import { sqlite } from './sqlite';
import type { Tables } from './tables';

/** How long a lookup waits on one connection before it also tries another. */
const STAGGER_MILLISECONDS = 400;

/** SQLite in the data folder, or PostgreSQL if the settings name one. */
export class Database extends Kysely<Tables> {
  /** The PostgreSQL schema that holds the tables. */
  schemaName: string | undefined;
  /** On PostgreSQL, connections that no write can occupy. */
  private lookups: Kysely<Tables> | undefined;

  /** Opens the database and brings its schema up to date. */
  static async open({
    databaseUrl,
    data,
  }: Pick<Settings, 'databaseUrl' | 'data'>): Promise<Database> {
    const place = databaseUrl ? 'the database of DATABASE_URL' : `the data folder ${data}`;
    let database: Database | undefined;
    try {
      database = new Database({ dialect: databaseUrl ? postgres(databaseUrl) : sqlite(data) });
      if (databaseUrl)
        database.lookups = new Kysely({ dialect: postgres(databaseUrl, LOOKUP_POOL) });
      await database.migrate();
      return database;
    } catch (error) {
      await database?.destroy();
      throw new InputError('invalid_option', `Cannot use ${place}: ${reasonOf(error)}.`);
    }
  }

  get isPostgres(): boolean {
    return this.lookups !== undefined;
  }

  /**
   * Runs a read that predictions wait for, so that neither busy writers nor a frozen connection hold
   * it up. The writers' connections come last, for a server that will give no more.
   */
  lookUp<Result>(read: (db: Kysely<Tables>) => Promise<Result>): Promise<Result> {
    const pools = this.lookups ? [this.lookups, this.lookups, this] : [this];
    return firstAnswer(
      pools.map((db) => () => read(db)),
      STAGGER_MILLISECONDS,
    );
  }

  override async destroy(): Promise<void> {
    await Promise.all([this.lookups?.destroy(), super.destroy()]);
  }

  /** Changes nothing, but fails as a write would on a locked or read-only database. */
  async check(): Promise<void> {
    await sql`update models set last_version = last_version where 1 = 0`.execute(this);
  }

  private async migrate(): Promise<void> {
    const { isPostgres } = this;
    const found = isPostgres ? await this.findSchema() : undefined;
    this.schemaName = found?.name;
    const { error } = await new Migrator({
      db: this,
      provider: { getMigrations: () => Promise.resolve(migrations(isPostgres)) },
      // Without it, Kysely takes a table of the same name in any schema for its own.
      migrationTableSchema: this.schemaName,
    }).migrateToLatest();
    if (!error) return;
    if (!reasonOf(error).includes('previously executed migration')) throw error as Error;
    throw new Error(
      found?.isNew
        ? `the schema ${found.name} holds another application's migrations. Create one for hedgeset, and add ?options=-csearch_path=NAME`
        : 'it was made by a newer hedgeset, so upgrade',
    );
  }

  /** Where the search path finds our tables, or else where it would create them. */
  private async findSchema(): Promise<{ name: string; isNew: boolean }> {
    const { rows } = await sql<{ used: string | null; first: string | null }>`
      select current_schema() as first, (
        select nspname from pg_class join pg_namespace on pg_namespace.oid = relnamespace
        where pg_class.oid = to_regclass('monitor_batches')
      ) as used`.execute(this);
    const name = rows[0].used ?? rows[0].first;
    if (name === null) throw new Error('its search_path names no schema that this role may use');
    return { name, isNew: rows[0].used === null };
  }
}
