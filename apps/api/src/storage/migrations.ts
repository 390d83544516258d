import { sql, type ColumnDefinitionBuilder as Column, type Kysely, type Migration } from 'kysely';

const required = (column: Column): Column => column.notNull();
const key = (column: Column): Column => column.primaryKey();
const partOf = (owner: string) => (column: Column) =>
  column.notNull().references(owner).onDelete('cascade');

/** Applied in the order of their names. A released migration is never edited; add another. */
export function migrations(isPostgres: boolean): Record<string, Migration> {
  return {
    '0001-initial': { up: (db: Kysely<unknown>) => createTables(db, isPostgres) },
    '0002-batch-digests': { up: (db: Kysely<unknown>) => addBatchDigests(db, isPostgres) },
    '0003-promotions-and-feedback': {
      up: (db: Kysely<unknown>) => addPromotionsAndFeedback(db, isPostgres),
    },
  };
}

async function addPromotionsAndFeedback(db: Kysely<unknown>, isPostgres: boolean): Promise<void> {
  const { schema } = db;
  const steps = [
    schema
      .createTable('promotions')
      .ifNotExists()
      .addColumn('name', 'text', partOf('models.name'))
      .addColumn('position', 'integer', required)
      .addColumn('version', 'integer', required)
      .addPrimaryKeyConstraint('promotions_key', ['name', 'position']),
    // Running totals outgrow an integer, and pg would give a bigint as text.
    schema
      .createTable('feedback_chunks')
      .ifNotExists()
      .addColumn('name', 'text', required)
      .addColumn('start_row', 'double precision', required)
      .addColumn('start_byte', 'double precision', required)
      .addColumn('row_count', 'integer', required)
      .addColumn('byte_count', 'integer', required)
      .addColumn('version_id', 'text', partOf('versions.id'))
      .addColumn('first_row', 'double precision', required)
      .addColumn('created_at', 'text', required)
      .addColumn('bytes', sql.raw(isPostgres ? 'bytea' : 'blob'), required)
      .addPrimaryKeyConstraint('feedback_chunks_key', ['name', 'start_row']),
    schema
      .createIndex('feedback_chunks_by_version')
      .ifNotExists()
      .on('feedback_chunks')
      .columns(['version_id', 'first_row']),
  ];
  for (const step of steps) await step.execute();
  // Until now, each version went live as it was stored.
  await sql`insert into promotions (name, position, version)
    select name, version, version from versions
    where name not in (select name from promotions)`.execute(db);
}

async function addBatchDigests(db: Kysely<unknown>, isPostgres: boolean): Promise<void> {
  // On SQLite, an interrupted run may have added the column already.
  const column = sql`select 1 from pragma_table_info('monitor_batches') where name = 'digest'`;
  if (!isPostgres && (await column.execute(db)).rows.length > 0) return;
  await db.schema.alterTable('monitor_batches').addColumn('digest', 'text').execute();
}

async function createTables({ schema }: Kysely<unknown>, isPostgres: boolean): Promise<void> {
  // SQLite's migrations run outside a transaction, so an interrupted one must be able to run again.
  const table = (name: string): ReturnType<typeof schema.createTable> =>
    schema.createTable(name).ifNotExists();
  const steps = [
    table('models').addColumn('name', 'text', key).addColumn('last_version', 'integer', required),
    table('datasets')
      .addColumn('id', 'text', key)
      .addColumn('is_claimed', 'integer', required)
      .addColumn('created_at', 'text', required),
    table('dataset_chunks')
      .addColumn('dataset_id', 'text', partOf('datasets.id'))
      .addColumn('part', 'text', required)
      .addColumn('position', 'integer', required)
      .addColumn('bytes', sql.raw(isPostgres ? 'bytea' : 'blob'), required)
      .addPrimaryKeyConstraint('dataset_chunks_key', ['dataset_id', 'part', 'position']),
    table('versions')
      .addColumn('id', 'text', key)
      .addColumn('name', 'text', partOf('models.name'))
      .addColumn('version', 'integer', required)
      .addColumn('summary', 'text', required)
      .addColumn('dataset_id', 'text', (column) => column.references('datasets.id'))
      .addColumn('created_at', 'text', required)
      .addColumn('request', 'text')
      .addColumn('file', 'text', required)
      .addUniqueConstraint('versions_number', ['name', 'version']),
    table('jobs')
      .addColumn('id', 'text', key)
      .addColumn('name', 'text', required)
      .addColumn('status', 'text', required)
      .addColumn('dataset_id', 'text', required)
      .addColumn('progress', 'text', required)
      .addColumn('attempts', 'integer', required)
      .addColumn('result', 'text')
      .addColumn('error', 'text')
      .addColumn('created_at', 'text', required)
      .addColumn('request', 'text', required),
    schema.createIndex('jobs_by_status').ifNotExists().on('jobs').columns(['status', 'created_at']),
    table('monitors')
      .addColumn('version_id', 'text', (column) => key(partOf('versions.id')(column)))
      .addColumn('state', 'text'),
    table('monitor_batches')
      .addColumn('version_id', 'text', partOf('versions.id'))
      .addColumn('id', 'text', required)
      .addColumn('expires_at', 'text', required)
      .addPrimaryKeyConstraint('monitor_batches_key', ['version_id', 'id']),
    schema
      .createIndex('monitor_batches_by_age')
      .ifNotExists()
      .on('monitor_batches')
      .columns(['version_id', 'expires_at']),
  ];
  for (const step of steps) await step.execute();
}
