import { fstatSync, openSync, readSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '@hedgeset/errors';
import { MOST_VALUES_A_ROW_GROUP } from '../limits';
import { EXACT_TIMESTAMPS, wholeDecimal, withoutBigInts } from './parquet-values';

/* eslint-disable @typescript-eslint/no-unsafe-assignment -- It mistakes import attributes for values. */
type Hyparquet = typeof import('hyparquet', { with: { 'resolution-mode': 'import' } });
type Compressors = typeof import('hyparquet-compressors', {
  with: { 'resolution-mode': 'import' },
});

/* eslint-enable @typescript-eslint/no-unsafe-assignment */

export interface ParquetSetup {
  readonly path: string;
  readonly name: string;
  readonly mostBytes: number;
}

/** `valuesAhead` is how much the next message has to decode. Null ends the file. */
export type ParquetMessage =
  { rows: unknown[][]; valuesAhead: number } | { overLimit: string } | null;

/** No page of a real file comes near this, and a page is unpacked to the size that it claims. */
const LARGEST_PAGE = 1 << 28;
const VALUES_A_MESSAGE = 200_000;

const { path, name, mostBytes } = workerData as ParquetSetup;

async function* messages(): AsyncGenerator<ParquetMessage, null> {
  const { parquetMetadataAsync, parquetRead, parquetSchema } = require('hyparquet') as Hyparquet;
  // Closed when the thread ends.
  const descriptor = openSync(path, 'r');
  const { size } = fstatSync(descriptor);
  const slice = (start: number, end = size): ArrayBuffer => {
    if (!(start >= 0 && start <= end && end <= size)) throw new Error('it points outside itself');
    const buffer = new Uint8Array(end - start);
    readSync(descriptor, buffer, 0, buffer.length, start);
    return buffer.buffer;
  };
  const file = { byteLength: size, slice };
  const metadata = await parquetMetadataAsync(file);
  const compressors = limitedCompressors();
  const columns = parquetSchema(metadata).children.map(({ element }) => element);
  yield { rows: [columns.map((column) => column.name)], valuesAhead: 0 };
  const readers = columns.map((column) => {
    const isWhole = column.converted_type === 'DECIMAL' && !column.scale;
    if (!isWhole || column.type === 'BYTE_ARRAY') return withoutBigInts;
    // Databases export ids as decimals, which the decoder would round to doubles.
    column.converted_type = column.logical_type = undefined;
    return wholeDecimal;
  });

  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    const values = group.columns.reduce(
      (sum, { meta_data: column }) => sum + Math.max(Number(column?.num_values), rowEnd - rowStart),
      0,
    );
    if (!(values >= 0 && values <= MOST_VALUES_A_ROW_GROUP)) {
      throw overLimit(
        `has a row group of ${values} values; the limit is ${MOST_VALUES_A_ROW_GROUP}. Save it with a smaller row_group_size.`,
      );
    }
    yield { rows: [], valuesAhead: values };
    let rows: unknown[][] = [];
    await parquetRead({
      file,
      metadata,
      compressors,
      parsers: EXACT_TIMESTAMPS,
      rowStart,
      rowEnd,
      onComplete: (read) => (rows = read),
    });
    const rowsAMessage = Math.ceil((VALUES_A_MESSAGE * rows.length) / Math.max(1, values));
    for (let start = 0; start < rows.length; start += rowsAMessage) {
      yield {
        rows: rows
          .slice(start, start + rowsAMessage)
          .map((row) => row.map((value, i) => readers[i](value))),
        valuesAhead: 0,
      };
    }
    rowStart = rowEnd;
  }
  if (rowStart !== Number(metadata.num_rows)) throw new Error('its row groups do not add up');
  return null;
}

function overLimit(fault: string): InputError {
  return new InputError('limit_exceeded', `${name} ${fault}`);
}

function limitedCompressors(): Compressors['compressors'] {
  const { compressors } = require('hyparquet-compressors') as Compressors;
  let unpacked = 0;
  const limited = Object.entries(compressors).map(([codec, unpack]) => [
    codec,
    (input: Uint8Array, length: number): Uint8Array => {
      unpacked += length;
      if (length <= LARGEST_PAGE && unpacked <= mostBytes) return unpack(input, length);
      throw overLimit(
        `unpacks to over the limit of ${length > LARGEST_PAGE ? `${LARGEST_PAGE} bytes a page` : `${mostBytes} bytes`}.`,
      );
    },
  ]);
  return Object.fromEntries(limited) as Compressors['compressors'];
}

const replies = messages();
// Any other failure goes unhandled on purpose: it reaches the reader as the thread's error.
parentPort!.on('message', () => {
  void replies.next().then(
    ({ value }) => parentPort!.postMessage(value),
    (error: Error) =>
      error instanceof InputError
        ? parentPort!.postMessage({ overLimit: error.message })
        : Promise.reject(error),
  );
});
