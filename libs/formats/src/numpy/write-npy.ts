import { NPY_SIGNATURE } from './npy-header';

const ALIGNMENT = 64;

/** The bytes of a float64 matrix in .npy format 1.0. */
export function* npyBytes(rows: readonly Float64Array[]): Generator<Uint8Array> {
  const description = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows.length}, ${rows[0].length}), }`;
  const preamble = Buffer.from(`${NPY_SIGNATURE}\x01\0\0\0`, 'latin1');
  const length =
    Math.ceil((preamble.length + description.length + 1) / ALIGNMENT) * ALIGNMENT - preamble.length;
  preamble.writeUInt16LE(length, preamble.length - 2);
  yield Buffer.concat([preamble, Buffer.from(`${description.padEnd(length - 1)}\n`)]);
  for (const row of rows) {
    const bytes = Buffer.alloc(row.byteLength);
    row.forEach((value, column) => bytes.writeDoubleLE(value, 8 * column));
    yield bytes;
  }
}
