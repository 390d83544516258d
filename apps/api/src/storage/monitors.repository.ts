import { Injectable } from '@nestjs/common';
import type { Kysely } from 'kysely';
import type { MonitorState } from '@hedgeset/monitor';
import { Problem } from '../http/problem';
import { Database } from './database';
import { FeedbackRepository, type KeptRows } from './feedback.repository';
import { lockVersion } from './locks';
import type { Tables } from './tables';

const REMEMBERED_MILLISECONDS = 3600 * 1000;

export interface BatchKey {
  readonly id: string;
  /** Of the content, if a client chose the id. */
  readonly digest?: string;
}

@Injectable()
export class MonitorsRepository {
  constructor(
    private readonly db: Database,
    private readonly feedback: FeedbackRepository,
  ) {}

  async read(versionId: string): Promise<MonitorState | undefined> {
    const row = await this.db
      .selectFrom('monitors')
      .select('state')
      .where('version_id', '=', versionId)
      .executeTakeFirst();
    return row?.state ? (JSON.parse(row.state) as MonitorState) : undefined;
  }

  async readByName(name: string, version: number): Promise<MonitorState | undefined> {
    const row = await this.db
      .selectFrom('versions')
      .select('id')
      .where('name', '=', name)
      .where('version', '=', version)
      .executeTakeFirst();
    return row && this.read(row.id);
  }

  /**
   * Changes the state under a lock, so that replicas add up. A batch whose commit was in doubt can be
   * sent again within an hour under the same id, and counts once. Returns false if the version is gone.
   * Labelled rows are `kept` in the same transaction, so the window and the counts always agree.
   */
  update(
    version: { id: string; name: string },
    batch: BatchKey,
    change: (state: MonitorState | undefined) => MonitorState,
    kept?: KeptRows,
  ): Promise<boolean> {
    const versionId = version.id;
    return this.db.transaction().execute(async (db) => {
      if (!(await lockVersion(db, version))) return false;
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
      if (!(await isNewBatch(db, versionId, batch))) return true;
      const before = row.state ? (JSON.parse(row.state) as MonitorState) : undefined;
      const state = JSON.stringify(change(before));
      if (kept) await this.feedback.append(db, version, before?.labelled ?? 0, kept);
      await db.updateTable('monitors').set({ state }).where('version_id', '=', versionId).execute();
      return true;
    });
  }
}

async function isNewBatch(
  db: Kysely<Tables>,
  versionId: string,
  { id, digest }: BatchKey,
): Promise<boolean> {
  const inFuture = (milliseconds: number): string =>
    new Date(Date.now() + milliseconds).toISOString();
  const now = inFuture(0);
  const earlier = await db
    .selectFrom('monitor_batches')
    .select(['digest', 'expires_at'])
    .where('version_id', '=', versionId)
    .where('id', '=', id)
    .executeTakeFirst();
  // A client may use its key again once it has expired. Our own ids come again only as retries.
  if (earlier && (digest === undefined || earlier.expires_at >= now)) {
    // A key stored without a digest can only be taken for a retry.
    if (earlier.digest === null || earlier.digest === digest) return false;
    throw new Problem(
      422,
      'idempotency_key_reused',
      'This Idempotency-Key was used within the last hour for other feedback. Nothing was stored; send these rows under a new key.',
    );
  }
  await db
    .deleteFrom('monitor_batches')
    .where('version_id', '=', versionId)
    .where('expires_at', '<', now)
    .execute();
  await db
    .insertInto('monitor_batches')
    .values({
      version_id: versionId,
      id,
      digest: digest ?? null,
      expires_at: inFuture(REMEMBERED_MILLISECONDS),
    })
    .execute();
  return true;
}
