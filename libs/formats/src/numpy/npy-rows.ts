import { InputError } from '@hedgeset/errors';
import type { ScoreArray } from '@hedgeset/rows';
import { Batched, type Batches } from '../batched';
import type { ByteStream } from '../bytes/byte-stream';
import { LONGEST_LINE, MOST_COLUMNS } from '../limits';
import { floatReader } from './float-blocks';
import { readNpyHeader, type NpyHeader } from './npy-header';

export interface NpyArray {
  readonly description: string;
  /** Along the first axis, with the other axes flattened in C order. Floats may be views of a block of the file. */
  readonly rows: AsyncIterable<ScoreArray | string[]>;
  /** The same rows, to read instead as ids or labels: an integer too large for a double is text. */
  readonly exactRows: AsyncIterable<Float64Array | string[]>;
}

export async function openNpy(bytes: ByteStream): Promise<NpyArray> {
  const header = await readNpyHeader(bytes);
  const { shape } = header;
  const width = shape.slice(1).reduce((product, length) => product * length, 1);
  if (shape.length === 0 || width === 0) {
    throw new InputError(
      'invalid_file',
      `${bytes.name} has shape (${shape.join(', ')}); save one row an input.`,
    );
  }
  if (width > MOST_COLUMNS || width * header.itemSize > LONGEST_LINE) {
    throw new InputError(
      'limit_exceeded',
      `${bytes.name} claims rows of ${width} items of ${header.itemSize} bytes; the limit is ${MOST_COLUMNS} numbers a row.`,
    );
  }
  const description = `type ${header.type} and shape (${shape.join(', ')}), in ${header.fortranOrder ? 'Fortran' : 'C'} order`;
  const floatsIn = header.fortranOrder && width > 1 ? undefined : floatReader(header.type);
  return {
    description,
    rows: new Batched(
      rowsOf<ScoreArray | string[]>(
        bytes,
        header,
        width,
        floatsIn
          ? (block) => viewsOf(floatsIn(block), width)
          : (block) => itemByItem(block, header, width, false),
      ),
    ),
    exactRows: new Batched(
      rowsOf(bytes, header, width, (block) => itemByItem(block, header, width, true)),
    ),
  };
}

/** An array in Fortran order is one block. */
async function* rowsOf<Row>(
  bytes: ByteStream,
  { shape, itemSize, fortranOrder }: NpyHeader,
  width: number,
  rowsIn: (block: Buffer) => Iterable<Row>,
): Batches<Row> {
  const rowSize = width * itemSize;
  const isByColumn = fortranOrder && width > 1;
  for (let left = shape[0]; left > 0;) {
    const block = isByColumn
      ? await bytes.takeAll('Save it in row order, with numpy.ascontiguousarray.')
      : await bytes.takeRecords(rowSize, left);
    const rows = block.length / rowSize;
    if (isByColumn ? rows !== left : rows < 1) throw wrongLength(bytes.name, shape, rows < left);
    left -= rows;
    // A short file's length is its first fault, whatever is wrong with its rows.
    if (left > 0 && (await bytes.peek(rowSize)).length < rowSize)
      throw wrongLength(bytes.name, shape, true);
    yield rowsIn(block);
  }
  if ((await bytes.peek(1)).length > 0) throw wrongLength(bytes.name, shape, false);
}

function* viewsOf(floats: ScoreArray, width: number): Generator<ScoreArray> {
  for (let start = 0; start < floats.length; start += width)
    yield floats.subarray(start, start + width);
}

function* itemByItem(
  block: Buffer,
  { shape, itemSize, read, ...header }: NpyHeader,
  width: number,
  isExact: boolean,
): Generator<Float64Array | string[]> {
  const isByColumn = header.fortranOrder && width > 1;
  const rowStride = isByColumn ? itemSize : width * itemSize;
  const offsets = new Float64Array(width);
  for (let i = 0; i < width; i++) offsets[i] = (isByColumn ? fortranIndex(i, shape) : i) * itemSize;
  const view = new DataView(block.buffer, block.byteOffset, block.length);
  const rows = block.length / (width * itemSize);
  for (let row = 0, start = 0; row < rows; row++, start += rowStride) {
    if (header.isText) {
      yield Array.from(offsets, (offset) => read(view, start + offset) as string);
      continue;
    }
    const values = new Float64Array(width);
    for (let i = 0; i < width; i++) values[i] = Number(read(view, start + offsets[i]));
    const isRounded = isExact && header.isWhole && !values.every(Number.isSafeInteger);
    yield isRounded ? Array.from(offsets, (offset) => String(read(view, start + offset))) : values;
  }
}

/** Where the first row's item at a C-order position is stored when the first axis varies fastest. */
function fortranIndex(position: number, shape: readonly number[]): number {
  let index = 0;
  for (let axis = shape.length - 1, rest = position; axis > 0; axis--) {
    index = (index + (rest % shape[axis])) * shape[axis - 1];
    rest = Math.floor(rest / shape[axis]);
  }
  return index;
}

function wrongLength(name: string, shape: readonly number[], isShort: boolean): InputError {
  const fault = isShort ? 'ends before' : 'goes on after';
  return new InputError(
    'invalid_file',
    `${name} ${fault} the (${shape.join(', ')}) array that its header promises. Save one whole array to it with numpy.save.`,
  );
}
