import { InputError } from '@hedgeset/errors';
import type { ByteStream } from '../bytes/byte-stream';
import { LONGEST_LINE, MOST_COLUMNS } from '../limits';
import { readNpyHeader, type NpyHeader } from './npy-header';

const BYTES_A_READ = 1 << 20;

export interface NpyArray {
  readonly description: string;
  /** Along the first axis, with the other axes flattened in C order. */
  readonly rows: AsyncIterable<Float64Array | string[]>;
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
  return {
    description,
    rows: rowsOf(bytes, header, width, false),
    exactRows: rowsOf(bytes, header, width, true),
  };
}

async function* rowsOf(
  bytes: ByteStream,
  header: NpyHeader,
  width: number,
  isExact: boolean,
): AsyncGenerator<Float64Array | string[]> {
  const { shape, itemSize, read } = header;
  const [count] = shape;
  const isByColumn = header.fortranOrder && width > 1;
  const rowsARead = isByColumn ? count : Math.ceil(BYTES_A_READ / (width * itemSize));
  const rowStride = isByColumn ? itemSize : width * itemSize;
  const offsets = Float64Array.from({ length: width }, (_, column) =>
    isByColumn ? fortranIndex(column, shape) * itemSize : column * itemSize,
  );
  for (let done = 0; done < count; done += rowsARead) {
    const rows = Math.min(rowsARead, count - done);
    const length = rows * width * itemSize;
    const block = isByColumn
      ? await bytes.takeAll('Save it in row order, with numpy.ascontiguousarray.')
      : await bytes.take(length);
    if (block.length !== length) throw wrongLength(bytes.name, shape, block.length < length);
    const view = new DataView(block.buffer, block.byteOffset, block.length);
    for (let row = 0, start = 0; row < rows; row++, start += rowStride) {
      if (header.isText) {
        yield Array.from(offsets, (offset) => read(view, start + offset) as string);
        continue;
      }
      const values = new Float64Array(width);
      for (let i = 0; i < width; i++) values[i] = Number(read(view, start + offsets[i]));
      const isRounded = isExact && header.isWhole && !values.every(Number.isSafeInteger);
      yield isRounded
        ? Array.from(offsets, (offset) => String(read(view, start + offset)))
        : values;
    }
  }
  if ((await bytes.peek(1)).length > 0) throw wrongLength(bytes.name, shape, false);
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
