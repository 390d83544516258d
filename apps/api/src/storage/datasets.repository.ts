import { randomUUID } from 'node:crypto';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { sql } from 'kysely';
import { Settings } from '../settings';
import { Database } from './database';
import { UNFINISHED } from './tables';

export const PARTS = ['scores', 'labels', 'indices', 'target', 'space', 'classes'] as const;
export type Part = (typeof PARTS)[number];
/** `base` is the model file that a calibration on feedback starts from. It cannot be uploaded. */
export type StoredPart = Part | 'base';

/** Small enough that one write never holds up a prediction for long. */
const CHUNK_BYTES = 1 << 18;
const ABANDONED_AFTER_MILLISECONDS = 24 * 3600 * 1000;
const RETRY_MILLISECONDS = 2000;

/** Uploaded files, byte for byte, so that any worker can read them and `adapt` can read them again. */
@Injectable()
export class DatasetsRepository implements OnModuleInit, OnModuleDestroy {
  private isClosed = false;

  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
  ) {}

  /** SQLite has one process, so an upload that is unfinished at its start never will be finished. */
  async onModuleInit(): Promise<void> {
    if (this.settings.databaseUrl !== undefined) return;
    const left = this.db.selectFrom('datasets').select('id').where('is_claimed', '=', 0);
    for (const { id } of await left.execute()) await this.discard(id);
  }

  onModuleDestroy(): void {
    this.isClosed = true;
  }

  async create(): Promise<string> {
    const id = randomUUID();
    await this.db
      .insertInto('datasets')
      .values({ id, is_claimed: 0, created_at: new Date().toISOString() })
      .execute();
    return id;
  }

  async write(
    id: string,
    part: StoredPart,
    content: AsyncIterable<Buffer> | Iterable<Buffer>,
  ): Promise<void> {
    let position = 0;
    let held: Buffer[] = [];
    let heldBytes = 0;
    const store = async (): Promise<void> => {
      await this.db
        .insertInto('dataset_chunks')
        .values({ dataset_id: id, part, position: position++, bytes: Buffer.concat(held) })
        .execute();
      [held, heldBytes] = [[], 0];
      // SQLite answers at once, so other requests get no turn unless it is given.
      await new Promise(setImmediate);
    };
    for await (const chunk of content) {
      held.push(chunk);
      heldBytes += chunk.length;
      if (heldBytes >= CHUNK_BYTES) await store();
    }
    await store();
  }

  async partsOf(id: string): Promise<StoredPart[]> {
    const rows = await this.db
      .selectFrom('dataset_chunks')
      .select('part')
      .where('dataset_id', '=', id)
      .where('position', '=', 0)
      .execute();
    return rows.map(({ part }) => part as StoredPart);
  }

  async bytesOf(id: string): Promise<number> {
    const { bytes } = await this.db
      .selectFrom('dataset_chunks')
      .select(sql<number | string | null>`sum(length(bytes))`.as('bytes'))
      .where('dataset_id', '=', id)
      .executeTakeFirstOrThrow();
    return Number(bytes);
  }

  async *read(id: string, part: StoredPart): AsyncGenerator<Uint8Array> {
    const chunks = this.db
      .selectFrom('dataset_chunks')
      .select('bytes')
      .where('dataset_id', '=', id)
      .where('part', '=', part);
    for (let position = 0; ; position++) {
      const chunk = await chunks.where('position', '=', position).executeTakeFirst();
      if (chunk === undefined) return;
      yield new Uint8Array(chunk.bytes);
    }
  }

  /** What made an upload fail may fail this too, so it is tried until it works. */
  async discard(id: string): Promise<void> {
    if (this.isClosed) return;
    try {
      await this.db
        .deleteFrom('datasets')
        .where('id', '=', id)
        .where('is_claimed', '=', 0)
        .execute();
    } catch {
      setTimeout(() => void this.discard(id), RETRY_MILLISECONDS).unref();
    }
  }

  /** Deletes what no version or unfinished job needs, and uploads that a crash left half done. */
  async sweep(): Promise<void> {
    const longAgo = new Date(Date.now() - ABANDONED_AFTER_MILLISECONDS).toISOString();
    await this.db
      .deleteFrom('datasets')
      .where((row) => row.or([row('is_claimed', '=', 1), row('created_at', '<', longAgo)]))
      .where(
        'id',
        'not in',
        this.db
          .selectFrom('versions')
          .select('dataset_id')
          .where('dataset_id', 'is not', null)
          .$castTo<{ dataset_id: string }>(),
      )
      .where(
        'id',
        'not in',
        this.db.selectFrom('jobs').select('dataset_id').where('status', 'in', UNFINISHED),
      )
      .execute();
  }
}
