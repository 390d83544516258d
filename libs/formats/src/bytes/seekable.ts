import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@hedgeset/errors';
import type { ByteStream } from './byte-stream';

import { temporaryFolder } from './temporary-folder';

/** Zip and Parquet keep their index at the end, so a stream is first copied to a temporary file. */
export async function* withPath<Item>(
  bytes: ByteStream,
  read: (path: string) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  if (bytes.path !== undefined && (await stat(bytes.path)).isFile())
    return void (yield* read(bytes.path));
  const folder = await temporaryFolder();
  try {
    await writeFile(join(folder.path, 'copy'), bytes);
    yield* read(join(folder.path, 'copy'));
  } finally {
    await folder.remove();
  }
}

/** Whatever a format's library throws on a file is that file's fault. */
export function damaged(name: string, kind: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    'invalid_file',
    `${name} is a damaged ${kind} (${String((error as Error).message).slice(0, 200)}). Copy or save it again.`,
  );
}
