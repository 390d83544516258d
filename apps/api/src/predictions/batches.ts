import { readRows, type BadRow, type PredictionSet, type Row, type Space } from '@hedgeset/public';
import { locate } from '@hedgeset/errors';
import { faultOf, isBadRow } from '@hedgeset/rows';
import { refuseDeepNesting } from '../http/bodies';
import type { Limits } from '../settings';
import { spooledSource } from './spool';

// The steps of a stream, which are the same on the event loop and on a thread.

const ROWS_A_BATCH = 256;

export interface Batch {
  readonly rows: Row[];
  readonly rowsBefore: number;
}

/** Their scores may be views of the file's blocks: copying each row would take longer than its set. */
export function spooledRows(
  path: string,
  space: Space,
  limits: Limits,
  keepGoing = false,
): AsyncIterable<Row> {
  return readRows(spooledSource('The body', path, limits)).sharingBlocks(space, false, keepGoing);
}

export async function* batchesOf(all: Iterable<Row> | AsyncIterable<Row>): AsyncGenerator<Batch> {
  let batch: Batch = { rows: [], rowsBefore: 0 };
  for await (const row of all) {
    refuseDeepNesting(row);
    if (batch.rows.push(row) < ROWS_A_BATCH) continue;
    yield batch;
    batch = { rows: [], rowsBefore: batch.rowsBefore + ROWS_A_BATCH };
  }
  if (batch.rows.length > 0) yield batch;
}

export function linesOf(
  { rows, rowsBefore }: Batch,
  sets: readonly (PredictionSet | BadRow)[],
): string {
  return sets
    .map((set, i) => {
      // A row without an id of its own is known by its position, which counts from the batch's start.
      const id = set.id === i && rows[i]?.id !== i ? rowsBefore + i : set.id;
      if (!isBadRow(set) && set.suggestion)
        return { ...set, id, suggestion: { ...set.suggestion, id } };
      if (!isBadRow(set) || rowsBefore === 0 || faultOf(rows[i])) return { ...set, id };
      return { id, error: { ...set.error, message: `${after(rowsBefore)}: ${set.error.message}` } };
    })
    .map((line) => `${JSON.stringify(line)}\n`)
    .join('');
}

const after = (rowsBefore: number): string => `After the first ${rowsBefore} rows`;

/** An error counts rows from the start of its batch, so say where that is. */
export function locateBatch<Answer>(rowsBefore: number, answer: Promise<Answer>): Promise<Answer> {
  return answer.catch((error: unknown) => {
    throw rowsBefore === 0 ? error : locate(error, after(rowsBefore));
  });
}
