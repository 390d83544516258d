import { InputError, isRecord, quote } from '@hedgeset/errors';
import type { ByteStream } from '../bytes/byte-stream';
import { ORIGIN, placeOf, type FileRow } from '../row';
import { readJsonValues } from './json-values';

export async function* jsonRows(bytes: ByteStream, encoding?: string): AsyncGenerator<FileRow> {
  let position = 0;
  for await (const { value, line } of readJsonValues(bytes, encoding)) {
    const origin = { file: bytes.name, line };
    const row: unknown = Array.isArray(value) ? { scores: value } : value;
    if (!isRecord(row)) {
      throw new InputError(
        'invalid_file',
        `${placeOf(origin, position)} is ${quote(value)}; write each row like {"scores": [0.7, 0.3], "label": 0}.`,
      );
    }
    yield Object.assign(row, { [ORIGIN]: origin });
    position++;
  }
}
