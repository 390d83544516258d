import { InputError } from '@hedgeset/errors';
import type { ByteStream } from './bytes/byte-stream';
import { peekText } from './bytes/text';
import { NPY_SIGNATURE } from './numpy/npy-header';

export type Format = 'npy' | 'zip' | 'parquet' | 'json' | 'delimited';

const NOT_READ: [signature: string, advice: string][] = [
  ['\xd0\xcf\x11\xe0', 'an old or encrypted Excel workbook. Save it as .xlsx without a password'],
  ['\x89HDF', 'an HDF5 file. Save the array with numpy.save'],
  ['ARROW1', 'an Arrow file. Save it with to_parquet'],
  ['\xff\xff\xff\xff', 'an Arrow stream. Save it with to_parquet'],
  ['FEA1\0', 'a Feather (Arrow) file. Save it with to_parquet'],
  ['BZh9', 'packed with bzip2. Unpack it, or use gzip'],
  ['\xfd7zXZ', 'packed with xz. Unpack it, or use gzip'],
  ['\x28\xb5\x2f\xfd', 'packed with zstd. Unpack it, or use gzip'],
  ...['\x02', '\x03', '\x04', '\x05'].map((protocol): [string, string] => [
    `\x80${protocol}`,
    'a pickle, which is unsafe to load. Save the array with numpy.save',
  ]),
];

/** By content, never by name: standard input and uploads have none worth trusting. */
export async function detectFormat(bytes: ByteStream): Promise<Format> {
  if (await bytes.startsWith(NPY_SIGNATURE)) return 'npy';
  if (await bytes.startsWith('PK\x03\x04')) return 'zip';
  if (await bytes.startsWith('PAR1\x15')) return 'parquet';
  for (const [signature, advice] of NOT_READ) {
    if (await bytes.startsWith(signature))
      throw new InputError('invalid_file', `${bytes.name} is ${advice}.`);
  }
  // The length of a JSON header in 8 bytes, and then that header.
  if ((await bytes.peek(9)).toString('latin1', 4) === '\0\0\0\0{')
    throw new InputError(
      'invalid_file',
      `${bytes.name} is a safetensors file. Save the tensor with numpy.save.`,
    );
  const start = await peekText(bytes, 4096);
  refuseWrappedJson(start, bytes.name);
  return /^\s*(?:\{|\[\s*(?:[[\]{"\d-]|NaN|null|true|false|Inf|$))/.test(start)
    ? 'json'
    : 'delimited';
}

/** JSON pasted from a chat or a page would otherwise be read as a table. */
function refuseWrappedJson(start: string, name: string): void {
  const lines = start
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '');
  const isFence = (line: string): boolean => /^(?:```|~~~)/.test(line);
  const body = lines.findIndex((line) => !isFence(line) && !/^(?:#|\/[/*])/.test(line));
  if (
    body < 1 ||
    !/^(?:\{\s*"|\[\s*(?:[[{"]|-?[\d.]+(?:e-?\d+)?\s*,))/.test(lines.slice(body).join(''))
  )
    return;
  throw new InputError(
    'invalid_file',
    `${name} has a comment before its JSON. Remove every line that is not JSON.`,
  );
}
