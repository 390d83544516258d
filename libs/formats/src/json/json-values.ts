import type { ByteStream } from '../bytes/byte-stream';
import { readLines } from '../bytes/text';
import { parseJson } from './parse-json';

export interface JsonValue {
  readonly value: unknown;
  readonly line?: number;
}

/** One value a line; blank lines are skipped. */
export async function* readJsonValues(
  bytes: ByteStream,
  encoding?: string,
): AsyncGenerator<JsonValue> {
  let line = 0;
  for await (const lines of readLines(bytes, encoding)) {
    for (const text of lines) {
      line++;
      // Trimming also drops the byte-order marks of files that were joined.
      const json = text.trim();
      if (json !== '') yield { value: parseJson(json, `${bytes.name}, line ${line}`), line };
    }
  }
}
