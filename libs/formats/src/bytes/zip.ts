import { createReadStream } from 'node:fs';
import { promisify } from 'node:util';
import { InputError } from '@hedgeset/errors';
import type { Entry, ZipFile } from 'yauzl';
import { ByteStream } from './byte-stream';
import { damaged } from './seekable';
import { BYTES_A_READ, refuseBomb } from './source';

const MOST_ENTRIES = 10_000;

/** The files in a zip archive. Unpacking checks each against the size that it claims. */
export class Zip {
  private constructor(
    readonly name: string,
    readonly path: string,
    private readonly file: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  static async open(path: string, { name, mostBytes }: ByteStream): Promise<Zip> {
    const { open } = require('yauzl') as typeof import('yauzl');
    let file: ZipFile | undefined;
    try {
      file = await promisify<string, object, ZipFile>(open)(path, {
        lazyEntries: true,
        autoClose: false,
      });
      if (file.entryCount > MOST_ENTRIES)
        throw new InputError('limit_exceeded', `${name} holds over ${MOST_ENTRIES} files.`);
      const entries = await listEntries(file);
      const total = (size: (entry: Entry) => number): number =>
        entries.reduce((sum, entry) => sum + size(entry), 0);
      // Entries can overlap, so their packed sizes may claim more than the archive has.
      const packed = Math.min(
        file.fileSize,
        total((entry) => entry.compressedSize),
      );
      refuseBomb(
        name,
        packed,
        total((entry) => entry.uncompressedSize),
        mostBytes,
      );
      return new Zip(name, path, file, new Map(entries.map((entry) => [entry.fileName, entry])));
    } catch (error) {
      file?.close();
      throw damaged(name, 'zip archive', error);
    }
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  sizeOf(entry: string): number {
    return this.entries.get(entry)!.uncompressedSize;
  }

  read(entry: string): ByteStream {
    return new ByteStream(`${this.name} (${entry})`, this.chunksOf(this.entries.get(entry)!));
  }

  close(): void {
    this.file.close();
  }

  /** What is stored unpacked, as by numpy.savez, is read in longer pieces than the library's. */
  private async streamOf(entry: Entry): Promise<AsyncIterable<Buffer>> {
    const { file } = this;
    const size = entry.compressedSize;
    const isPlain = entry.compressionMethod === 0 && !entry.isEncrypted() && size > BYTES_A_READ;
    return new Promise((resolve, reject) => {
      if (!isPlain)
        return file.openReadStream(entry, (error, opened) =>
          error ? reject(error) : resolve(opened),
        );
      file.readLocalFileHeader(entry, { minimal: true }, (error, header) => {
        if (error) return reject(error);
        const start = header.fileDataStart;
        resolve(
          createReadStream(this.path, {
            start,
            end: start + size - 1,
            highWaterMark: BYTES_A_READ,
          }),
        );
      });
    });
  }

  /** The library leaves the checksum to us, and a flipped bit in a score would otherwise pass. */
  private async *chunksOf(entry: Entry): AsyncGenerator<Buffer> {
    const { crc32 } = require('node:zlib') as typeof import('node:zlib');
    try {
      const stream = await this.streamOf(entry);
      let checksum = 0;
      for await (const chunk of stream) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
    } catch (error) {
      throw damaged(this.name, 'zip archive', error);
    }
  }
}

function listEntries(file: ZipFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  return new Promise((resolve, reject) => {
    file.on('entry', (entry: Entry) => (entries.push(entry), file.readEntry()));
    file.on('end', () => resolve(entries)).on('error', reject);
    file.readEntry();
  });
}
