import { InputError, quote } from '@hedgeset/errors';
import type { ByteStream } from '../bytes/byte-stream';
import { exactInteger } from '../tables/cells';
import { fromFloat16 } from './float-blocks';

export const NPY_SIGNATURE = '\x93NUMPY';

const LONGEST_HEADER = 1 << 16;

export interface NpyHeader {
  readonly shape: readonly number[];
  readonly fortranOrder: boolean;
  readonly itemSize: number;
  readonly isText: boolean;
  readonly isWhole: boolean;
  /** As NumPy writes it, such as "<f4". */
  readonly type: string;
  readonly read: (view: DataView, offset: number) => number | string;
}

type NumberReader = (view: DataView, offset: number, littleEndian: boolean) => number | string;

const NUMBER_READERS = new Map<string, NumberReader>([
  ['f2', (view, at, little) => fromFloat16(view.getUint16(at, little))],
  ['f4', (view, at, little) => view.getFloat32(at, little)],
  ['f8', (view, at, little) => view.getFloat64(at, little)],
  ['b1', (view, at) => view.getUint8(at)],
  ['i1', (view, at) => view.getInt8(at)],
  ['u1', (view, at) => view.getUint8(at)],
  ['i2', (view, at, little) => view.getInt16(at, little)],
  ['u2', (view, at, little) => view.getUint16(at, little)],
  ['i4', (view, at, little) => view.getInt32(at, little)],
  ['u4', (view, at, little) => view.getUint32(at, little)],
  ['i8', (view, at, little) => exactInteger(view.getBigInt64(at, little))],
  ['u8', (view, at, little) => exactInteger(view.getBigUint64(at, little))],
]);

export async function readNpyHeader(bytes: ByteStream): Promise<NpyHeader> {
  const layout = await readNpyLayout(bytes);
  return { ...layout, ...itemReader(layout.type, bytes.name) };
}

export function isNumberType(type: string): boolean {
  return NUMBER_READERS.has(type.replace(/^[<>|=]/, ''));
}

/** What a header says, also of an array whose items cannot be read. */
export async function readNpyLayout(
  bytes: ByteStream,
): Promise<Omit<NpyHeader, 'itemSize' | 'isText' | 'read'>> {
  const damaged = new InputError(
    'invalid_file',
    `${bytes.name} has a damaged .npy header. Save it again with numpy.save.`,
  );
  const version = (await bytes.take(8))[6];
  const lengthSize = version === 1 ? 2 : 4;
  const lengthBytes = await bytes.take(lengthSize);
  if (lengthBytes.length < lengthSize || version > 3) throw damaged;
  const length = lengthBytes.readUIntLE(0, lengthSize);
  if (length > LONGEST_HEADER) throw damaged;
  const text = (await bytes.take(length)).toString('latin1');

  const type = /['"]descr['"]:\s*(?:['"]([^'"]*)['"]|\[)/.exec(text);
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(text);
  const shape = /['"]shape['"]:\s*\(([\dL, ]*)\)/.exec(text);
  if (text.length < length || !type || !order || !shape) throw damaged;
  return {
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    fortranOrder: order[1] === 'True',
    type: type[1] ?? 'a record',
    isWhole: /[iub]/.test(type[1] ?? ''),
  };
}

function itemReader(type: string, name: string): Pick<NpyHeader, 'itemSize' | 'isText' | 'read'> {
  const [, byteOrder, kind, digits] = /^([<>|=]?)([a-zA-Z])(\d*)$/.exec(type) ?? [];
  const little = byteOrder !== '>';
  const size = Number(digits);
  const readNumber = NUMBER_READERS.get(kind + digits);
  if (readNumber) {
    return { itemSize: size, isText: false, read: (view, at) => readNumber(view, at, little) };
  }
  if ((kind === 'U' || kind === 'S') && size > 0) {
    const itemSize = kind === 'U' ? 4 * size : size;
    const read = (view: DataView, at: number): string => {
      if (kind === 'S') {
        return Buffer.from(view.buffer, view.byteOffset + at, size)
          .toString()
          .replaceAll('\0', '');
      }
      const points = Array.from({ length: size }, (_, i) => view.getUint32(at + 4 * i, little));
      return points
        .map((point) => (point ? String.fromCodePoint(Math.min(point, 0x10ffff)) : ''))
        .join('');
    };
    return { itemSize, isText: true, read };
  }
  const problem =
    kind === 'O'
      ? 'pickled Python objects, which are unsafe to load'
      : `items of type ${quote(type)}`;
  throw new InputError(
    'invalid_file',
    `${name} holds ${problem}. Save it again with numpy.save(path, numpy.array(array.tolist())).`,
  );
}
