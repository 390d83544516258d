import { Injectable } from '@nestjs/common';
import type { Kysely } from 'kysely';
import { Settings } from '../settings';
import { Database } from './database';
import { lockModel } from './locks';
import type { Tables } from './tables';

/** The last rows of a batch, as many as a window holds. */
export interface KeptRows {
  /** How many earlier rows of the batch found no room. */
  readonly skipped: number;
  readonly chunks: readonly { readonly rows: number; readonly size: number }[];
  /** The chunks, end to end. */
  readonly bytes: Uint8Array;
}

export type Chunk = Pick<Tables['feedback_chunks'], 'first_row' | 'row_count' | 'bytes'>;

const CHUNKS_A_PAGE = 16;

/**
 * Each model's window of labelled rows. It only ever loses its oldest rows, so what is left is an
 * unbroken run that ends with the newest. A version's rows are numbered as its monitor counts them.
 */
@Injectable()
export class FeedbackRepository {
  constructor(
    private readonly db: Database,
    private readonly settings: Settings,
  ) {}

  /** For a transaction that holds the model's lock. */
  async append(
    db: Kysely<Tables>,
    { id, name }: { id: string; name: string },
    rowsBefore: number,
    { skipped, chunks, bytes }: KeptRows,
  ): Promise<void> {
    if (skipped > 0) await db.deleteFrom('feedback_chunks').where('name', '=', name).execute();
    const end = await endOf(db, name);
    const created_at = new Date().toISOString();
    let [rowsDone, bytesDone] = [0, 0];
    for (const { rows, size } of chunks) {
      // SQLite answers at once, so other requests get no turn unless it is given.
      if (rowsDone > 0) await new Promise(setImmediate);
      await db
        .insertInto('feedback_chunks')
        .values({
          name,
          start_row: end.rows + rowsDone,
          start_byte: end.bytes + bytesDone,
          row_count: rows,
          byte_count: size,
          version_id: id,
          first_row: rowsBefore + skipped + rowsDone,
          created_at,
          bytes: Buffer.from(bytes.buffer, bytes.byteOffset + bytesDone, size),
        })
        .execute();
      rowsDone += rows;
      bytesDone += size;
    }
    await this.trim(db, name);
  }

  /** For limits that were lowered since the rows came. */
  async trimAll(): Promise<void> {
    const models = await this.db.selectFrom('feedback_chunks').select('name').distinct().execute();
    for (const { name } of models) {
      await this.db.transaction().execute(async (db) => {
        if (await lockModel(db, name)) await this.trim(db, name);
      });
    }
  }

  /** The number of the version's oldest row that is kept, among those that came from a time on. */
  async firstRow(versionId: string, since = ''): Promise<number | undefined> {
    const chunk = await this.db
      .selectFrom('feedback_chunks')
      .select('first_row')
      .where('version_id', '=', versionId)
      .where('created_at', '>=', since)
      .orderBy('first_row')
      .limit(1)
      .executeTakeFirst();
    return chunk?.first_row;
  }

  /** The chunks that hold any of the rows from `from` up to `to`, oldest first. */
  async *read(versionId: string, from: number, to: number): AsyncGenerator<Chunk> {
    const chunks = this.db.selectFrom('feedback_chunks').where('version_id', '=', versionId);
    const first = await chunks
      .select('first_row')
      .where('first_row', '<=', from)
      .orderBy('first_row', 'desc')
      .limit(1)
      .executeTakeFirst();
    for (let next = first?.first_row ?? from; ;) {
      const page = await chunks
        .select(['first_row', 'row_count', 'bytes'])
        .where('first_row', '>=', next)
        .where('first_row', '<', to)
        .orderBy('first_row')
        .limit(CHUNKS_A_PAGE)
        .execute();
      if (page.length === 0) return;
      for (const chunk of page) yield { ...chunk, bytes: new Uint8Array(chunk.bytes) };
      next = page.at(-1)!.first_row + 1;
    }
  }

  private async trim(db: Kysely<Tables>, name: string): Promise<void> {
    const { feedbackRows, feedbackBytes } = this.settings.limits;
    const end = await endOf(db, name);
    if (end.rows <= feedbackRows && end.bytes <= feedbackBytes) return;
    const oldestKept = await db
      .selectFrom('feedback_chunks')
      .select('start_row')
      .where('name', '=', name)
      .where('start_row', '>=', end.rows - feedbackRows)
      .where('start_byte', '>=', end.bytes - feedbackBytes)
      .orderBy('start_row')
      .limit(1)
      .executeTakeFirst();
    await db
      .deleteFrom('feedback_chunks')
      .where('name', '=', name)
      .where('start_row', '<', oldestKept?.start_row ?? end.rows)
      .execute();
  }
}

async function endOf(db: Kysely<Tables>, name: string): Promise<{ rows: number; bytes: number }> {
  const last = await db
    .selectFrom('feedback_chunks')
    .select(['start_row', 'row_count', 'start_byte', 'byte_count'])
    .where('name', '=', name)
    .orderBy('start_row', 'desc')
    .limit(1)
    .executeTakeFirst();
  return last
    ? { rows: last.start_row + last.row_count, bytes: last.start_byte + last.byte_count }
    : { rows: 0, bytes: 0 };
}
