import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '@hedgeset/errors';
import { EXPANSION_ALWAYS_ALLOWED, MOST_EXPANSION } from '../limits';
import { ByteStream } from './byte-stream';

/** A path, "-" for standard input, or bytes with a name for messages. */
export type Source =
  | string
  | {
      readonly name: string;
      readonly content: Uint8Array | AsyncIterable<Uint8Array>;
      /** Refuses it if it unpacks to more than this. */
      readonly mostBytes?: number;
    };

/** Smaller reads cost more calls, and larger ones more fresh pages. */
export const BYTES_A_READ = 1 << 18;

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path.',
  ENOTDIR: 'there is no such file. Check the path.',
  ENAMETOOLONG: 'the path is too long.',
  EISDIR: 'it is a folder. Name a file in it.',
  EACCES: 'permission is denied.',
};

export function nameOfSource(source: Source): string {
  if (typeof source === 'string') return source === '-' ? 'standard input' : source;
  if ((source as Partial<typeof source> | undefined)?.content !== undefined) return source.name;
  throw new InputError(
    'invalid_option',
    'A source is a path, or { name, content } with bytes or a stream as its content.',
  );
}

/**
 * Opens a source, unpacking it if it is gzipped. `onRead` gets the share read, where that is known.
 * @internal Its type would make the published types need Node's.
 */
export async function openSource(
  source: Source,
  onRead?: (share: number) => void,
  onNote?: (topic: string, decision: string) => void,
): Promise<ByteStream> {
  const name = nameOfSource(source);
  const [mostBytes, path] =
    typeof source === 'string'
      ? [Infinity, source === '-' ? undefined : source]
      : [source.mostBytes];
  const stored = new ByteStream(name, storedBytes(source, onRead), mostBytes, path);
  if (!(await stored.startsWith('\x1f\x8b'))) return stored;
  onNote?.('Packing', 'gzip');
  return new ByteStream(name, gunzipped(stored), mostBytes);
}

async function* storedBytes(
  source: Source,
  onRead?: (share: number) => void,
): AsyncGenerator<Uint8Array> {
  if (typeof source !== 'string') {
    const { content } = source;
    // Copies, as the caller may use its buffers again.
    for await (const chunk of ArrayBuffer.isView(content) ? [content] : content)
      for (let start = 0; start < chunk.length; start += BYTES_A_READ)
        yield Buffer.copyBytesFrom(chunk, start, BYTES_A_READ);
    return;
  }
  try {
    const size = source === '-' ? 0 : (await stat(source)).size;
    let read = 0;
    const stream =
      source === '-' ? process.stdin : createReadStream(source, { highWaterMark: BYTES_A_READ });
    for await (const chunk of stream) {
      read += (chunk as Buffer).length;
      if (size > 0) onRead?.(read / size);
      yield chunk as Buffer;
    }
  } catch (error) {
    const fault = READ_FAULTS[(error as NodeJS.ErrnoException).code ?? ''];
    throw fault ? new InputError('invalid_file', `Cannot read ${source}: ${fault}`) : error;
  }
}

async function* gunzipped(stored: ByteStream): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 1 << 16 });
  let unpacked = 0;
  try {
    // A failure reaches the loop through the destroyed stream.
    for await (const chunk of pipeline(stored, gunzip, () => undefined)) {
      unpacked += (chunk as Buffer).length;
      refuseBomb(stored.name, gunzip.bytesWritten, unpacked, stored.mostBytes);
      yield chunk as Buffer;
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
    throw new InputError(
      'invalid_file',
      `${stored.name} is a damaged gzip file (${(error as Error).message}). Copy or save it again.`,
    );
  }
}

export function refuseBomb(
  name: string,
  packed: number,
  unpacked: number,
  mostBytes: number,
): void {
  if (unpacked > mostBytes)
    throw new InputError(
      'limit_exceeded',
      `${name} unpacks to over the limit of ${mostBytes} bytes.`,
    );
  if (unpacked <= Math.max(EXPANSION_ALWAYS_ALLOWED, packed * MOST_EXPANSION)) return;
  throw new InputError(
    'limit_exceeded',
    `${name} unpacks to over ${MOST_EXPANSION} times its size. If that is right, unpack it first.`,
  );
}
