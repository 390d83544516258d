import type { SlowNotice } from '@hedgeset/public';
import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql, type Kysely, type Updateable } from 'kysely';
import type { CalibrationRequest } from '../compute/dataset-tasks';
import { notFound, Problem, type ProblemDocument } from '../http/problem';
import { Settings } from '../settings';
import { Database } from './database';
import { lockName, lockVersion } from './locks';
import { insertVersion, type StoredModel, type VersionView } from './models.repository';
import { UNFINISHED, type JobStatus, type Tables } from './tables';

export interface Progress {
  readonly rows: number;
  /** How much of the scores has been read, from 0 to 1. */
  readonly share: number | null;
  /** The latest, once the work has proved slow. */
  readonly notice?: SlowNotice;
}

export interface JobView {
  readonly id: string;
  readonly model: string;
  readonly status: JobStatus;
  readonly progress: Progress;
  readonly attempts: number;
  readonly createdAt: string;
  readonly result: VersionView | null;
  readonly error: ProblemDocument | null;
}

export type ClaimedJob = Pick<
  Tables['jobs'],
  'id' | 'name' | 'dataset_id' | 'request' | 'attempts'
>;

/** The truth about every job. A queue only tells a worker where to look. */
@Injectable()
export class JobsRepository {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
  ) {}

  /** Refuses before any work is done. Only `create` decides, since others may take the room meanwhile. */
  async checkRoom(db: Kysely<Tables> = this.db): Promise<void> {
    const limit = this.settings.limits.queuedJobs;
    const unfinished = db.selectFrom('jobs').select('id').where('status', 'in', UNFINISHED);
    if ((await unfinished.execute()).length < limit) return;
    throw new Problem(
      429,
      'queue_full',
      `${limit} jobs are already queued or running. Try again shortly.`,
    );
  }

  /** A job that adapts the version `baseId` must not bring a deleted model back. */
  async create(
    name: string,
    datasetId: string,
    request: object,
    baseId?: string,
  ): Promise<JobView> {
    const progress = JSON.stringify({ rows: 0, share: null } satisfies Progress);
    const job = {
      id: randomUUID(),
      name,
      status: 'queued' as const,
      progress,
      attempts: 0,
      result: null,
      error: null,
      created_at: new Date().toISOString(),
    };
    await this.db.transaction().execute(async (db) => {
      if (baseId !== undefined && !(await lockVersion(db, { id: baseId, name })))
        throw notFound(`model "${name}"`);
      // Replicas take turns to count and add. SQLite has only one writer as it is.
      if (this.db.isPostgres)
        await sql`select pg_advisory_xact_lock('jobs'::regclass::oid::bigint)`.execute(db);
      await this.checkRoom(db);
      await db.updateTable('datasets').set({ is_claimed: 1 }).where('id', '=', datasetId).execute();
      await db
        .insertInto('jobs')
        .values({ ...job, dataset_id: datasetId, request: JSON.stringify(request) })
        .execute();
    });
    return toView(job);
  }

  async find(id: string): Promise<JobView | undefined> {
    const row = await this.db
      .selectFrom('jobs')
      .select(['id', 'name', 'status', 'progress', 'attempts', 'created_at', 'result', 'error'])
      .where('id', '=', id)
      .executeTakeFirst();
    return row && toView(row);
  }

  /** Oldest first. */
  async unfinishedIds(): Promise<string[]> {
    const rows = await this.db
      .selectFrom('jobs')
      .select('id')
      .where('status', 'in', UNFINISHED)
      .orderBy('created_at')
      .execute();
    return rows.map(({ id }) => id);
  }

  /** A running job can be claimed too: its worker may have died. */
  claim(id: string): Promise<ClaimedJob | undefined> {
    return this.db
      .updateTable('jobs')
      .set((row) => ({ status: 'running', attempts: row('attempts', '+', 1) }))
      .where('id', '=', id)
      .where('status', 'in', UNFINISHED)
      .returning(['id', 'name', 'dataset_id', 'request', 'attempts'])
      .executeTakeFirst();
  }

  /** Returns false once the job has ended elsewhere, as by cancelling. */
  report(id: string, progress: Progress): Promise<boolean> {
    return updateUnfinished(this.db, id, { progress: JSON.stringify(progress) });
  }

  /** Hands a job back without counting the attempt. */
  release({ id, attempts }: ClaimedJob): Promise<boolean> {
    return updateUnfinished(this.db, id, { status: 'queued', attempts: attempts - 1 });
  }

  cancel(id: string): Promise<boolean> {
    return updateUnfinished(this.db, id, { status: 'cancelled' });
  }

  fail(id: string, problem: ProblemDocument): Promise<boolean> {
    return updateUnfinished(this.db, id, { status: 'failed', error: JSON.stringify(problem) });
  }

  /** Only the run that moves the job out of "unfinished" adds a version, so there is exactly one. */
  async succeed({ id, name, dataset_id, request }: ClaimedJob, model: StoredModel): Promise<void> {
    const progress = JSON.stringify({ rows: model.summary.rows, share: 1 } satisfies Progress);
    const { live = true, feedback, ...settings } = JSON.parse(request) as CalibrationRequest;
    // A copy of rows that were fed back would outlast their window.
    const origin = { dataset_id: feedback ? null : dataset_id, request: JSON.stringify(settings) };
    await this.db.transaction().execute(async (db) => {
      const isModel = await lockName(db, name);
      if (!(await updateUnfinished(db, id, { status: 'succeeded', progress }))) {
        if (!isModel) await db.deleteFrom('models').where('name', '=', name).execute();
        return;
      }
      const result = JSON.stringify(await insertVersion(db, name, model, origin, live));
      await db.updateTable('jobs').set({ result, request: '{}' }).where('id', '=', id).execute();
    });
  }
}

async function updateUnfinished(
  db: Kysely<Tables>,
  id: string,
  changes: Updateable<Tables['jobs']>,
): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('jobs')
    .set(changes)
    .where('id', '=', id)
    .where('status', 'in', UNFINISHED)
    .executeTakeFirst();
  return numUpdatedRows > 0n;
}

function toView(row: Omit<Tables['jobs'], 'dataset_id' | 'request'>): JobView {
  const { id, name: model, status, attempts, created_at: createdAt } = row;
  const [progress, result, error] = [row.progress, row.result, row.error].map((text): unknown =>
    JSON.parse(text ?? 'null'),
  );
  // Older results do not say so, but each went live.
  const made = result ? { live: true, ...result } : null;
  return { id, model, status, progress, attempts, createdAt, result: made, error } as JobView;
}
