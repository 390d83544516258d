import type { Kysely } from 'kysely';
import type { Tables } from './tables';

// A transaction takes its model's lock before any other, so that no two can deadlock.

/** Makes the model's other writers wait. Returns whether there is such a model. */
export async function lockModel(db: Kysely<Tables>, name: string): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('models')
    .set((row) => ({ last_version: row.ref('last_version') }))
    .where('name', '=', name)
    .executeTakeFirst();
  return numUpdatedRows > 0n;
}

/** Locks its model, and returns whether the version is still there. */
export async function lockVersion(
  db: Kysely<Tables>,
  { id, name }: { id: string; name: string },
): Promise<boolean> {
  const version = db.selectFrom('versions').select('id').where('id', '=', id);
  return (await lockModel(db, name)) && (await version.executeTakeFirst()) !== undefined;
}

/**
 * As `lockModel`, for a name that may have only jobs so far. It then makes a model with no version,
 * which the transaction must delete or give one.
 */
export async function lockName(db: Kysely<Tables>, name: string): Promise<boolean> {
  const { last_version } = await db
    .insertInto('models')
    .values({ name, last_version: 0 })
    .onConflict((conflict) =>
      conflict
        .column('name')
        .doUpdateSet((row) => ({ last_version: row.ref('models.last_version') })),
    )
    .returning('last_version')
    .executeTakeFirstOrThrow();
  return last_version > 0;
}
