import type { NamedArray } from './arrays/named-arrays';
import { Batched, batchesOf, type Batches } from './batched';
import type { ByteStream } from './bytes/byte-stream';
import { withPath } from './bytes/seekable';
import { openSource, type Source } from './bytes/source';
import { Zip } from './bytes/zip';
import { detectFormat } from './detect-format';
import { lookAhead } from './lookahead';
import { openNpy, type NpyArray } from './numpy/npy-rows';
import { npzArrays } from './numpy/npz';
import type { ReadOptions } from './read-options';
import { cellText, isDate } from './tables/cells';
import type { TableRecord } from './tables/delimited-text';
import { parquetRows } from './tables/parquet';
import { isWorkbook, workbookRecords } from './tables/workbook';

/** What to make of each kind of content. Scores, labels and hierarchies all open their files this way. */
export interface Readers<Item> {
  matrix(array: NpyArray, name: string): AsyncIterable<Item>;
  arrays(arrays: NamedArray[], name: string): AsyncIterable<Item>;
  json(bytes: ByteStream): AsyncIterable<Item>;
  text(bytes: ByteStream): AsyncIterable<Item>;
  table(
    records: AsyncIterable<TableRecord>,
    name: string,
    hasHeader?: boolean,
  ): AsyncIterable<Item>;
  /** Parquet rows with lists in them. */
  objects(objects: AsyncIterable<Record<string, unknown>>, name: string): AsyncIterable<Item>;
}

export function readContents<Item>(
  source: Source,
  options: ReadOptions,
  readers: Readers<Item>,
  onRead?: (share: number) => void,
): AsyncIterable<Item> {
  return new Batched(contents(source, options, readers, onRead));
}

async function* contents<Item>(
  source: Source,
  options: ReadOptions,
  readers: Readers<Item>,
  onRead?: (share: number) => void,
): Batches<Item> {
  const bytes = await openSource(source, onRead, options.onNote);
  try {
    const format = await detectFormat(bytes);
    if (format === 'json') yield* batchesOf(readers.json(bytes));
    else if (format === 'delimited') yield* batchesOf(readers.text(bytes));
    else if (format !== 'npy')
      yield* withPath(bytes, (path) =>
        (format === 'zip' ? fromZip : fromParquet)(path, bytes, options, readers),
      );
    else {
      const array = await openNpy(bytes);
      options.onNote?.('Format', `NumPy array of ${array.description}`);
      yield* batchesOf(readers.matrix(array, bytes.name));
    }
  } finally {
    await bytes.close();
  }
}

async function* fromZip<Item>(
  path: string,
  bytes: ByteStream,
  options: ReadOptions,
  readers: Readers<Item>,
): Batches<Item> {
  const zip = await Zip.open(path, bytes);
  try {
    if (isWorkbook(zip))
      return void (yield* batchesOf(readers.table(workbookRecords(zip, options), bytes.name)));
    options.onNote?.('Format', 'NumPy archive');
    yield* batchesOf(readers.arrays(await npzArrays(zip), bytes.name));
  } finally {
    zip.close();
  }
}

async function* fromParquet<Item>(
  path: string,
  bytes: ByteStream,
  options: ReadOptions,
  readers: Readers<Item>,
): Batches<Item> {
  options.onNote?.('Format', 'Parquet');
  const { first, all } = await lookAhead(parquetRows(path, bytes), (rows) => rows.length === 2);
  const [names, firstRow = []] = first;
  async function* records(): AsyncGenerator<TableRecord> {
    for await (const row of all) yield { cells: row.map(cellText) };
  }
  // A label may be a date, but an id or a group is text.
  const field = (name: unknown, value: unknown): [string, unknown] => [
    String(name),
    isDate(value) && name !== 'label' ? cellText(value) : value,
  ];
  async function* objects(): AsyncGenerator<Record<string, unknown>> {
    for await (const row of all)
      if (row !== names) yield Object.fromEntries(names.map((name, i) => field(name, row[i])));
  }
  const hasLists = firstRow.some(
    (value) => typeof value === 'object' && value !== null && !isDate(value),
  );
  yield* batchesOf(
    hasLists ? readers.objects(objects(), bytes.name) : readers.table(records(), bytes.name, true),
  );
}
