import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Source } from '@hedgeset/public';
import { InputError } from '@hedgeset/errors';
import { temporaryFolder } from '@hedgeset/formats';
import { capped, NPY } from '../http/bodies';
import type { Limits } from '../settings';

// Large bodies go to a thread as temporary files, so the event loop never holds one whole.

const NPY_SIGNATURE = Buffer.from('\x93NUMPY', 'latin1');
const BYTES_AT_ONCE = 2 ** 20;

export async function inTemporaryFolder<Result>(
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = await temporaryFolder();
  try {
    return await use(folder.path);
  } finally {
    await folder.remove();
  }
}

/** A stream writes many chunks in one call, where writeFile would wait for each. */
export async function spoolTo(path: string, content: AsyncIterable<Buffer>): Promise<void> {
  const file = await open(path, 'w');
  await pipeline(content, file.createWriteStream({ highWaterMark: BYTES_AT_ONCE }));
}

export async function spoolBody(
  body: Readable,
  folder: string,
  limits: Limits,
): Promise<{ path: string; bytes: number }> {
  const path = join(folder, 'rows');
  const tally = { bytes: 0 };
  await spoolTo(path, capped(body.iterator({ destroyOnReturn: false }), limits, tally));
  return { path, bytes: tally.bytes };
}

/** Files are told by content, so other bytes would be read as a table and get a table's errors. */
export async function requireNpy(path: string): Promise<void> {
  const start = Buffer.alloc(NPY_SIGNATURE.length);
  const file = await open(path);
  await file.read(start, 0, start.length).finally(() => file.close());
  if (start.equals(NPY_SIGNATURE)) return;
  throw new InputError(
    'invalid_file',
    `The body is sent as ${NPY}, but is not a .npy file. Send the bytes that numpy.save writes.`,
  );
}

/** Opened only when it is read, as a request may be refused before all its files are. */
export function spooledSource(name: string, path: string, limits: Limits): Source {
  async function* content(): AsyncGenerator<Buffer> {
    yield* createReadStream(path, { highWaterMark: BYTES_AT_ONCE });
  }
  return { name, content: content(), mostBytes: limits.unpackedBytes };
}
