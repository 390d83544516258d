import { LARGEST_WHOLE_FILE, tooLarge } from '../limits';

/** Longer text would be slower to allocate. */
const LONGEST_PIECE = 1 << 16;

/** Chunks of bytes that can be looked into before they are taken. They are not copied, so they must not change. */
export class ByteStream implements AsyncIterable<Buffer> {
  private held: Buffer = Buffer.alloc(0);
  /** The rest of a chunk whose start was joined to `held`. */
  private ahead: Buffer | undefined;
  private readonly chunks: AsyncIterator<Uint8Array>;

  constructor(
    readonly name: string,
    chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
    /** The most that it may unpack to. */
    readonly mostBytes = Infinity,
    /** Where these very bytes are on disk. */
    readonly path?: string,
  ) {
    this.chunks = asyncIteratorOf(chunks);
  }

  /** The next `count` bytes, or fewer at the end. */
  async peek(count: number): Promise<Buffer> {
    const parts = this.held.length > 0 ? [this.held] : [];
    for (let length = this.held.length; length < count;) {
      const chunk = this.ahead ?? (await this.nextChunk());
      if (chunk === undefined) break;
      const needed = parts.length === 0 ? chunk.length : count - length;
      this.ahead = needed < chunk.length ? chunk.subarray(needed) : undefined;
      parts.push(chunk.subarray(0, needed));
      length += Math.min(needed, chunk.length);
    }
    this.held = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.held.subarray(0, count);
  }

  async take(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.held = this.held.subarray(bytes.length);
    return bytes;
  }

  /** From 1 to `most` records: as many as need no copying. Less than one at the end. */
  async takeRecords(size: number, most: number): Promise<Buffer> {
    await this.peek(size);
    return this.take(size * Math.min(most, Math.floor(this.held.length / size) || 1));
  }

  async startsWith(signature: string): Promise<boolean> {
    return (await this.peek(signature.length)).toString('latin1') === signature;
  }

  async takeAll(fix: string): Promise<Buffer> {
    const bytes = await this.take(LARGEST_WHOLE_FILE + 1);
    if (bytes.length > LARGEST_WHOLE_FILE) throw tooLarge(this.name, LARGEST_WHOLE_FILE, fix);
    return bytes;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async nextChunk(): Promise<Buffer | undefined> {
    const next = await this.chunks.next();
    if (next.done) return undefined;
    return Buffer.from(next.value.buffer, next.value.byteOffset, next.value.byteLength);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    try {
      while ((await this.peek(1)).length > 0)
        yield await this.take(Math.min(this.held.length, LONGEST_PIECE));
    } finally {
      await this.close();
    }
  }
}

function asyncIteratorOf<Item>(items: AsyncIterable<Item> | Iterable<Item>): AsyncIterator<Item> {
  if (Symbol.asyncIterator in items) return items[Symbol.asyncIterator]();
  const iterator = items[Symbol.iterator]();
  return { next: () => Promise.resolve(iterator.next()) };
}
