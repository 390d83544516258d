import { InputError } from '@hedgeset/errors';
import type { FileRow } from '@hedgeset/rows';

/** Joins each row with the item at its position in a second list, which must be as long. */
export async function* attach<Item>(
  name: string,
  rows: AsyncIterable<FileRow>,
  otherName: string,
  open: (first: FileRow) => AsyncIterable<Item> | Iterable<Item>,
  join: (row: FileRow, item: Item) => FileRow,
): AsyncGenerator<FileRow> {
  async function* itemsFor(first: FileRow): AsyncGenerator<Item, undefined> {
    yield* open(first);
  }
  let items: AsyncGenerator<Item, undefined> | undefined;
  let rowCount = 0;
  let itemCount = 0;
  let hasBlanks = false;
  const note = (item: unknown): void => {
    itemCount++;
    hasBlanks ||= Array.isArray(item) && item.length === 0;
  };
  try {
    for await (const row of rows) {
      const next = await (items ??= itemsFor(row)).next();
      rowCount++;
      if (next.done) continue;
      note(next.value);
      yield join(row, next.value);
    }
    for await (const item of items ?? []) note(item);
  } finally {
    await items?.return(undefined);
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
