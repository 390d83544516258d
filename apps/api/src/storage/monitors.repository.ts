import type { MonitorState } from '@hedgeset/core/internal';
import { Injectable } from '@nestjs/common';
import type { Kysely } from 'kysely';
import { Database } from './database';
import type { Tables } from './tables';

const REMEMBERED_MILLISECONDS = 3600 * 1000;

@Injectable()
export class MonitorsRepository {
  constructor(private readonly db: Database) {}

  async read(versionId: string): Promise<MonitorState | undefined> {
    const row = await this.db
      .selectFrom('monitors')
      .select('state')
      .where('version_id', '=', versionId)
      .executeTakeFirst();
    return row?.state ? (JSON.parse(row.state) as MonitorState) : undefined;
  }

  /**
   * Changes the state under a lock, so that replicas add up. A batch whose commit was in doubt can be
   * sent again within an hour under the same id, and counts once. A deleted version is passed over.
   */
  async update(
    versionId: string,
    batchId: string,
    change: (state: MonitorState | undefined) => MonitorState,
  ): Promise<void> {
    await this.db.transaction().execute(async (db) => {
      if (
        !(await db
          .selectFrom('versions')
          .select('id')
          .where('id', '=', versionId)
          .executeTakeFirst())
      )
        return;
      const row = await db
        .insertInto('monitors')
        .values({ version_id: versionId, state: null })
        .onConflict((conflict) =>
          conflict
            .column('version_id')
            .doUpdateSet((old) => ({ state: old.ref('monitors.state') })),
        )
        .returning('state')
        .executeTakeFirstOrThrow();
      if (!(await isNewBatch(db, versionId, batchId))) return;
      const state = JSON.stringify(
        change(row.state ? (JSON.parse(row.state) as MonitorState) : undefined),
      );

      await db.updateTable('monitors').set({ state }).where('version_id', '=', versionId).execute();
    });
  }
}

async function isNewBatch(db: Kysely<Tables>, versionId: string, id: string): Promise<boolean> {
  const inFuture = (milliseconds: number): string =>
    new Date(Date.now() + milliseconds).toISOString();
  const added = await db
    .insertInto('monitor_batches')
    .values({ version_id: versionId, id, expires_at: inFuture(REMEMBERED_MILLISECONDS) })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .execute();
  await db
    .deleteFrom('monitor_batches')
    .where('version_id', '=', versionId)
    .where('expires_at', '<', inFuture(0))
    .execute();
  return added.length > 0;
}
