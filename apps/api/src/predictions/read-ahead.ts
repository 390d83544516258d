import { EventEmitter, once } from 'node:events';
import { open, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { temporaryFolder, type TemporaryFolder } from '@hedgeset/formats';
import { freeBytes } from '../storage/disk-space';

/** A reader that keeps up never needs the disk. */
const MOST_BYTES_IN_MEMORY = 2 ** 20;

interface Extent {
  readonly position: number;
  readonly bytes: number;
}

/**
 * Takes chunks as fast as they are made, so that a slow reader holds a temporary file and not a thread.
 * Where the file has no more room, the source waits for the reader.
 */
export async function* readAhead(
  source: AsyncIterable<Uint8Array>,
  mostBytesOnDisk: number,
): AsyncGenerator<Uint8Array> {
  const file = new Overflow(mostBytesOnDisk);
  const unread: (Uint8Array | Extent)[] = [];
  const changes = new EventEmitter();
  let [bytesInMemory, isOver] = [0, false];

  async function fill(): Promise<void> {
    for await (const chunk of source) {
      if (unread.length === 0) file.rewind();
      const extent = bytesInMemory < MOST_BYTES_IN_MEMORY ? undefined : await file.add(chunk);
      while (!extent && bytesInMemory >= MOST_BYTES_IN_MEMORY && !isOver)
        await once(changes, 'taken');
      if (isOver) return;
      if (!extent) bytesInMemory += chunk.length;
      unread.push(extent ?? chunk);
      changes.emit('added');
    }
  }
  const filled = fill();
  // A failure is thrown after the chunks that came before it.
  const ended = filled.catch(() => undefined).then(() => ((isOver = true), changes.emit('added')));

  try {
    for (;;) {
      while (unread.length === 0 && !isOver) await once(changes, 'added');
      if (unread.length === 0) return await filled;
      // It stays listed until it is read, or the file could be rewound over it.
      const [next] = unread;
      const chunk = 'position' in next ? await file.read(next) : next;
      if (unread.shift() === chunk) bytesInMemory -= chunk.length;
      changes.emit('taken');
      yield chunk;
    }
  } finally {
    isOver = true;
    changes.emit('taken');
    await ended;
    await file.remove();
  }
}

/** A temporary file that is made on first use, and leaves half of the free space to others. */
class Overflow {
  private folder: TemporaryFolder | undefined;
  private handle: FileHandle | undefined;
  private end = 0;

  constructor(private mostBytes: number) {}

  /** Undefined if the chunk could not be kept. */
  async add(chunk: Uint8Array): Promise<Extent | undefined> {
    const extent = { position: this.end, bytes: chunk.length };
    const end = this.end + chunk.length;
    if (end > this.mostBytes || end > freeBytes(tmpdir())) return undefined;
    try {
      this.folder ??= await temporaryFolder();
      this.handle ??= await open(join(this.folder.path, 'unread'), 'w+');
      const { bytesWritten } = await this.handle.write(chunk, 0, chunk.length, this.end);
      if (bytesWritten === chunk.length) return ((this.end = end), extent);
    } catch {
      // The stream goes on without the disk.
    }
    this.mostBytes = this.end;
    return undefined;
  }

  async read({ position, bytes }: Extent): Promise<Uint8Array> {
    return (await this.handle!.read(Buffer.alloc(bytes), 0, bytes, position)).buffer;
  }

  rewind(): void {
    this.end = 0;
  }

  async remove(): Promise<void> {
    await this.handle?.close();
    await this.folder?.remove();
  }
}
