import { randomUUID } from 'node:crypto';
import type { Guarantee } from '@hedgeset/public';
import type { Forecast, Loss } from '@hedgeset/model';
import { Injectable } from '@nestjs/common';
import type { Expression, ExpressionBuilder, Kysely, Selectable, SelectQueryBuilder } from 'kysely';
import { notFound, Problem } from '../http/problem';
import { Database } from './database';
import { lockModel, lockName } from './locks';
import { lastPromotions, pushPromotion } from './promotions';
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
  readonly abstention?: Pick<Loss, 'maxSize' | 'minKept'>;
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
  /** Requests that pin no version get this one. */
  readonly live: boolean;
}

export interface VersionKey {
  readonly id: string;
  readonly version: number;
}

type Origin = Pick<Tables['versions'], 'dataset_id' | 'request'>;

const VIEW_COLUMNS = ['versions.name', 'version', 'summary', 'dataset_id', 'created_at'] as const;

type ViewRow = Pick<
  Selectable<Tables['versions']>,
  'name' | 'version' | 'summary' | 'dataset_id' | 'created_at'
>;

function toView(row: ViewRow, live: boolean): VersionView {
  const { name, version, created_at: createdAt } = row;
  const summary = JSON.parse(row.summary) as Summary;
  return {
    name,
    version,
    createdAt,
    live,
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
  live: boolean,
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
  if (live) await pushPromotion(db, name, version);
  return toView(row, live);
}

/** Every version, with the number of its model's live one. */
function views(
  db: Kysely<Tables>,
): SelectQueryBuilder<Tables, 'versions', ViewRow & { live_version: number | null }> {
  return db
    .selectFrom('versions')
    .select((row) => [
      ...VIEW_COLUMNS,
      liveVersion(row, row.ref('versions.name')).as('live_version'),
    ]);
}

function liveVersion(
  db: Pick<ExpressionBuilder<Tables, never>, 'selectFrom'>,
  name: string | Expression<string>,
): SelectQueryBuilder<Tables, 'promotions', { version: number }> {
  return db
    .selectFrom('promotions')
    .select('promotions.version')
    .where('promotions.name', '=', name)
    .orderBy('promotions.position', 'desc')
    .limit(1);
}

function toViews(rows: readonly (ViewRow & { live_version: number | null })[]): VersionView[] {
  return rows.map((row) => toView(row, row.version === row.live_version));
}

async function asLive(db: Kysely<Tables>, name: string, version: number): Promise<VersionView> {
  const rows = await db
    .selectFrom('versions')
    .select(VIEW_COLUMNS)
    .where('name', '=', name)
    .where('version', '=', version)
    .execute();
  if (rows.length === 0) throw notFound(`version ${version} of "${name}"`);
  return toView(rows[0], true);
}

@Injectable()
export class ModelsRepository {
  constructor(private readonly db: Database) {}

  add(name: string, model: StoredModel, live: boolean): Promise<VersionView> {
    return this.db
      .transaction()
      .execute((db) => insertVersion(db, name, model, { dataset_id: null, request: null }, live));
  }

  async names(): Promise<string[]> {
    return (await this.db.selectFrom('models').select('name').execute()).map(({ name }) => name);
  }

  /** Each model's live version, or its latest if none is live. */
  async currentOfEach(): Promise<VersionView[]> {
    const current = views(this.db)
      .innerJoin('models', 'models.name', 'versions.name')
      .where('version', '=', (row) =>
        row.fn.coalesce(liveVersion(row, row.ref('models.name')), 'last_version'),
      );
    return toViews(await current.orderBy('versions.name').execute());
  }

  async versionsOf(name: string): Promise<VersionView[]> {
    return toViews(await views(this.db).where('name', '=', name).orderBy('version').execute());
  }

  /** The live version, unless one is pinned. */
  async find(name: string, pinned: number | undefined): Promise<VersionKey | undefined> {
    const model = await this.db.lookUp((db) =>
      db
        .selectFrom('models')
        .leftJoin('versions', (join) =>
          join
            .onRef('versions.name', '=', 'models.name')
            .on('versions.version', '=', (row) =>
              pinned === undefined ? liveVersion(row, name) : row.val(pinned),
            ),
        )
        .select(['id', 'version', 'last_version'])
        .where('models.name', '=', name)
        .executeTakeFirst(),
    );
    if (model?.id) return { id: model.id, version: model.version! };
    if (model === undefined || pinned !== undefined) return undefined;
    throw new Problem(
      409,
      'no_live_version',
      `No version of "${name}" is live. Promote one, or pin one with ?version=${model.last_version}.`,
    );
  }

  promote(name: string, version: number): Promise<VersionView> {
    return this.db.transaction().execute(async (db) => {
      if (!(await lockModel(db, name))) throw notFound(`model "${name}"`);
      const view = await asLive(db, name, version);
      await pushPromotion(db, name, version);
      return view;
    });
  }

  /** Undoes the last promotion. With `from`, only if that version is live, so that a retry goes no further. */
  rollBack(name: string, from: number | undefined): Promise<VersionView> {
    const refusal = (detail: string): Problem => new Problem(409, 'cannot_roll_back', detail);
    return this.db.transaction().execute(async (db) => {
      if (!(await lockModel(db, name))) throw notFound(`model "${name}"`);
      const promotions = await lastPromotions(db, name);
      const [live, before] = [promotions.at(0), promotions.at(1)];
      if (live === undefined) throw refusal(`No version of "${name}" is live.`);
      if (from !== undefined && from !== live.version)
        throw refusal(`Version ${live.version} is live, and not ${from}. Nothing was changed.`);
      if (before === undefined)
        throw refusal(`No version was live before ${live.version}. Promote the one that you want.`);
      await db
        .deleteFrom('promotions')
        .where('name', '=', name)
        .where('position', '=', live.position)
        .execute();
      return asLive(db, name, before.version);
    });
  }

  read(id: string): Promise<(Origin & { file: string }) | undefined> {
    return this.db.lookUp((db) =>
      db
        .selectFrom('versions')
        .select(['file', 'dataset_id', 'request'])
        .where('id', '=', id)
        .executeTakeFirst(),
    );
  }

  /** Also cancels its unfinished jobs, which would otherwise bring it back. Returns whether anything went. */
  delete(name: string): Promise<boolean> {
    return this.db.transaction().execute(async (db) => {
      const isModel = await lockName(db, name);
      await db
        .deleteFrom('jobs')
        .where('name', '=', name)
        .where('status', 'not in', UNFINISHED)
        .execute();
      const cancelled = await db
        .updateTable('jobs')
        .set({ status: 'cancelled', request: '{}' })
        .where('name', '=', name)
        .where('status', 'in', UNFINISHED)
        .executeTakeFirst();
      await db.deleteFrom('models').where('name', '=', name).execute();
      return isModel || cancelled.numUpdatedRows > 0n;
    });
  }
}
