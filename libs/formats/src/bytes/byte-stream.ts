import { LARGEST_WHOLE_FILE, tooLarge } from '../limits';

import { asyncIteratorOf } from '../lookahead';

/** Chunks of bytes that can be looked into before they are taken. */
export class ByteStream implements AsyncIterable<Buffer> {
  private held: Buffer = Buffer.alloc(0);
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
    const parts: Uint8Array[] = [this.held];
    for (let length = this.held.length; length < count;) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(next.value);
      length += next.value.length;
    }
    if (parts.length > 1) this.held = Buffer.concat(parts);
    return this.held.subarray(0, count);
  }

  async take(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.held = this.held.subarray(bytes.length);
    return bytes;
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

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    try {
      while ((await this.peek(1)).length > 0) yield await this.take(this.held.length);
    } finally {
      await this.close();
    }
  }
}
