import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '@hedgeset/errors';
import type { ByteStream } from './byte-stream';

/** Zip and Parquet keep their index at the end, so a stream is first copied to a temporary file. */
export async function* withPath<Item>(
  bytes: ByteStream,
  read: (path: string) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  if (bytes.path !== undefined && (await stat(bytes.path)).isFile()) return yield* read(bytes.path);
  const folder = await mkdtemp(join(tmpdir(), 'hedgeset-'));
  try {
    await writeFile(join(folder, 'copy'), bytes);
    yield* read(join(folder, 'copy'));
  } finally {
    await rm(folder, { recursive: true });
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
