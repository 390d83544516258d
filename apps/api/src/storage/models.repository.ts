import { randomUUID } from 'node:crypto';
import type { Guarantee } from '@hedgeset/core';
import type { Forecast, LimitOptions } from '@hedgeset/model';
import { Injectable } from '@nestjs/common';
import type { Kysely, Selectable } from 'kysely';
import { Database } from './database';
import { UNFINISHED, type Tables } from './tables';

export interface Summary {
  readonly space: string;
  readonly rule: string;
  readonly maxNodes: number | null;
  readonly threshold: number;
  readonly guarantee: Guarantee;
  readonly rows: number;
  readonly warnings: readonly string[];
  /** The limit of a model that abstains. */
  readonly abstention?: LimitOptions;
  readonly forecast?: Forecast;
  /** False for a model with no class mix, or with a promise that a target cannot be added to. */
  readonly canAdapt: boolean;
}

/** A checked model file, as text, with what listings show of it. */
export interface StoredModel {
  readonly file: string;
  readonly summary: Summary;
}

export interface VersionView extends Summary {
  readonly name: string;
  readonly version: number;
  readonly createdAt: string;
}

export interface VersionKey {
  readonly id: string;
  readonly version: number;
}

type Origin = Pick<Tables['versions'], 'dataset_id' | 'request'>;

const VIEW_COLUMNS = ['versions.name', 'version', 'summary', 'dataset_id', 'created_at'] as const;

function toView(
  row: Pick<
    Selectable<Tables['versions']>,
    'name' | 'version' | 'summary' | 'dataset_id' | 'created_at'
  >,
): VersionView {
  const { name, version, created_at: createdAt } = row;
  const summary = JSON.parse(row.summary) as Summary;
  return {
    name,
    version,
    createdAt,
    ...summary,
    canAdapt: summary.canAdapt && row.dataset_id !== null,
  };
}

/** Must run in a transaction. Raising the counter locks the name, so concurrent writers take turns. */
export async function insertVersion(
  db: Kysely<Tables>,
  name: string,
  model: StoredModel,
  origin: Origin,
): Promise<VersionView> {
  const { last_version: version } = await db
    .insertInto('models')
    .values({ name, last_version: 1 })
    .onConflict((conflict) =>
      conflict
        .column('name')
        .doUpdateSet((row) => ({ last_version: row('models.last_version', '+', 1) })),
    )
    .returning('last_version')
    .executeTakeFirstOrThrow();
  const row = {
    id: randomUUID(),
    name,
    version,
    file: model.file,
    summary: JSON.stringify(model.summary),
    created_at: new Date().toISOString(),
    ...origin,
  };
  await db.insertInto('versions').values(row).execute();
  return toView(row);
}

@Injectable()
export class ModelsRepository {
  constructor(private readonly db: Database) {}

  add(name: string, model: StoredModel): Promise<VersionView> {
    return this.db
      .transaction()
      .execute((db) => insertVersion(db, name, model, { dataset_id: null, request: null }));
  }

  async latestOfEach(): Promise<VersionView[]> {
    const latest = this.db
      .selectFrom('versions')
      .innerJoin('models', (join) =>
        join.onRef('models.name', '=', 'versions.name').onRef('last_version', '=', 'version'),
      );
    return (await latest.select(VIEW_COLUMNS).orderBy('versions.name').execute()).map(toView);
  }

  async versionsOf(name: string): Promise<VersionView[]> {
    return (
      await this.db
        .selectFrom('versions')
        .select(VIEW_COLUMNS)
        .where('name', '=', name)
        .orderBy('version')
        .execute()
    ).map(toView);
  }

  /** The latest version, unless one is pinned. */
  find(name: string, pinned: number | undefined): Promise<VersionKey | undefined> {
    const versions = this.db
      .selectFrom('versions')
      .select(['id', 'version'])
      .where('name', '=', name);
    return (
      pinned === undefined
        ? versions.orderBy('version', 'desc').limit(1)
        : versions.where('version', '=', pinned)
    ).executeTakeFirst();
  }

  read(id: string): Promise<(Origin & { file: string }) | undefined> {
    return this.db
      .selectFrom('versions')
      .select(['file', 'dataset_id', 'request'])
      .where('id', '=', id)
      .executeTakeFirst();
  }

  /** Also cancels its unfinished jobs, which would otherwise bring it back. Returns whether anything went. */
  delete(name: string): Promise<boolean> {
    return this.db.transaction().execute(async (db) => {
      await db
        .deleteFrom('jobs')
        .where('name', '=', name)
        .where('status', 'not in', UNFINISHED)
        .execute();
      const jobs = await db
        .updateTable('jobs')
        .set({ status: 'cancelled', request: '{}' })
        .where('name', '=', name)
        .where('status', 'in', UNFINISHED)
        .executeTakeFirst();
      const models = await db.deleteFrom('models').where('name', '=', name).executeTakeFirst();
      return jobs.numUpdatedRows + models.numDeletedRows > 0n;
    });
  }
}
