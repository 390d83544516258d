import { InputError } from '@hedgeset/errors';
import type { FileRow } from '@hedgeset/rows';
import { Batched, batchesOf, Cursor, type Batches, type Items } from '../batched';

/** Joins each row with the item at its position in a second list, which must be as long. */
export function attach<Item>(
  name: string,
  rows: AsyncIterable<FileRow>,
  otherName: string,
  open: (first: FileRow) => Items<Item>,
  join: (row: FileRow, item: Item) => FileRow,
): Batched<FileRow> {
  let items: Cursor<Item> | undefined;
  let rowCount = 0;
  let itemCount = 0;
  let hasBlanks = false;
  const note = (item: unknown): void => {
    itemCount++;
    hasBlanks ||= Array.isArray(item) && item.length === 0;
  };
  let row: IteratorResult<FileRow>;
  /** Until the batch of rows or the batch of items runs out. */
  function* pairs(batch: Iterator<FileRow>, inHand: Iterator<Item>): Generator<FileRow> {
    for (; !row.done; row = batch.next()) {
      const item = inHand.next();
      if (item.done) return;
      rowCount++;
      note(item.value);
      yield join(row.value, item.value);
    }
  }
  async function* joined(): Batches<FileRow> {
    try {
      for await (const each of batchesOf(rows)) {
        const batch = each[Symbol.iterator]();
        for (row = batch.next(); !row.done;) {
          items ??= new Cursor(open(row.value));
          yield pairs(batch, items.inHand);
          if (row.done || (await items.refill())) continue;
          for (; !row.done; row = batch.next()) rowCount++;
        }
      }
      for await (const batch of items?.rest() ?? []) for (const item of batch) note(item);
    } finally {
      await items?.close();
    }
    if (itemCount === rowCount) return;
    const hint =
      hasBlanks && itemCount > rowCount
        ? ' A blank line counts as a row with no label.'
        : itemCount === rowCount + 1
          ? ' If its first line is a header, make it "label".'
          : '';
    throw new InputError(
      'invalid_file',
      `${name} has ${rowCount} rows, but ${otherName} has ${itemCount}. Give one for each row, in the same order.${hint}`,
    );
  }
  return new Batched(joined());
}
