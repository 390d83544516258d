/** The bytes of a .npy file around data that is already in the stated type and order. */
export function npy(type, shape, data, fortranOrder = false) {
  const header = `{'descr': '${type}', 'fortran_order': ${fortranOrder ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }`;
  const padded = `${header.padEnd(117)}\n`;
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${padded}`, 'latin1'), bytes]);
}

export const scoresNpy = (rows) =>
  npy(
    '<f8',
    [rows.length, rows[0].scores.length],
    Float64Array.from(rows.flatMap(({ scores }) => [...scores])),
  );

export const labelsNpy = (rows) =>
  npy(
    '<i8',
    [rows.length],
    BigInt64Array.from(rows, ({ label }) => BigInt(label)),
  );
