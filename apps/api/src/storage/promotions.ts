import type { Kysely } from 'kysely';
import type { Tables } from './tables';

// A model's promotions are a stack: the top one is live, and a rollback takes it off.

/** The live version's promotion and the one before it, as far as there are any. */
export function lastPromotions(db: Kysely<Tables>, name: string): Promise<Tables['promotions'][]> {
  return db
    .selectFrom('promotions')
    .selectAll()
    .where('name', '=', name)
    .orderBy('position', 'desc')
    .limit(2)
    .execute();
}

/** Needs the model's lock. Promoting the live version changes nothing, so a retry is harmless. */
export async function pushPromotion(
  db: Kysely<Tables>,
  name: string,
  version: number,
): Promise<void> {
  const live = (await lastPromotions(db, name)).at(0);
  if (live?.version === version) return;
  await db
    .insertInto('promotions')
    .values({ name, position: (live?.position ?? 0) + 1, version })
    .execute();
}
