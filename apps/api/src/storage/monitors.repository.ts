import type { MonitorState } from '@hedgeset/core/internal';
import { Injectable } from '@nestjs/common';
import { Database } from './database';

const BATCHES_REMEMBERED = 64;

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
   * sent again under the same id, and counts once. A deleted version is passed over.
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
        .values({ version_id: versionId, state: null, recent_batches: '[]' })
        .onConflict((conflict) =>
          conflict
            .column('version_id')
            .doUpdateSet((old) => ({ recent_batches: old.ref('monitors.recent_batches') })),
        )
        .returning(['state', 'recent_batches'])
        .executeTakeFirstOrThrow();
      const recent = JSON.parse(row.recent_batches) as string[];
      if (recent.includes(batchId)) return;
      const state = JSON.stringify(
        change(row.state ? (JSON.parse(row.state) as MonitorState) : undefined),
      );
      const batches = JSON.stringify([...recent, batchId].slice(-BATCHES_REMEMBERED));
      await db
        .updateTable('monitors')
        .set({ state, recent_batches: batches })
        .where('version_id', '=', versionId)
        .execute();
    });
  }
}
