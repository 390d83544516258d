import { InputError } from '@hedgeset/errors';
import { Kysely, Migrator, sql } from 'kysely';
import type { Settings } from '../settings';
import { reasonOf } from './database-down';
import { migrations } from './migrations';
import { postgres } from './postgres';
import { sqlite } from './sqlite';
import type { Tables } from './tables';

/** SQLite in the data folder, or PostgreSQL if the settings name one. */
export class Database extends Kysely<Tables> {
  /** The PostgreSQL schema that holds the tables. */
  schemaName: string | undefined;

  /** Opens the database and brings its schema up to date. */
  static async open({
    databaseUrl,
    data,
  }: Pick<Settings, 'databaseUrl' | 'data'>): Promise<Database> {
    const place = databaseUrl ? 'the database of DATABASE_URL' : `the data folder ${data}`;
    let database: Database | undefined;
    try {
      database = new Database({ dialect: databaseUrl ? postgres(databaseUrl) : sqlite(data) });
      await database.migrate(databaseUrl !== undefined);
      return database;
    } catch (error) {
      await database?.destroy();
      throw new InputError('invalid_option', `Cannot use ${place}: ${reasonOf(error)}.`);
    }
  }

  /** Changes nothing, but fails as a write would on a locked or read-only database. */
  async check(): Promise<void> {
    await sql`update models set last_version = last_version where 1 = 0`.execute(this);
  }

  private async migrate(isPostgres: boolean): Promise<void> {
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
