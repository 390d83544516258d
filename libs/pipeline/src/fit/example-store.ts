import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '@hedgeset/errors';
import { Batched, mapBatches, temporaryFolder, type TemporaryFolder } from '@hedgeset/formats';
import type { Example } from '@hedgeset/kinds';

/** In scores, with each row counted as a few more. Earlier rows wait on disk. */
const MOST_IN_MEMORY = 2_000_000;
const A_BATCH = 200_000;
const OVERHEAD_OF_A_ROW = 30;

/** Holds every row until it is known which are set aside. A fair draw has to reach the end of a sorted file. */
export class ExampleStore {
  count = 0;
  private held: Example[] = [];
  private heldScores = 0;
  private readonly batchBytes: number[] = [];
  private disk: { folder: TemporaryFolder; file?: FileHandle } | undefined;

  async add(example: Example): Promise<void> {
    this.count++;
    this.held.push(example);
    this.heldScores += weightOf(example);
    if (this.heldScores > (this.disk ? A_BATCH : MOST_IN_MEMORY)) await this.spill();
  }

  /** In their order, the rows at the positions that are wanted. Their scores may be views of a batch. */
  read(isWanted: (position: number) => boolean): Batched<Example> {
    let position = 0;
    return mapBatches(new Batched(this.batches()), (batch) =>
      [...batch].filter(() => isWanted(position++)),
    );
  }

  async close(): Promise<void> {
    await this.disk?.file?.close();
    await this.disk?.folder.remove();
  }

  private async *batches(): AsyncGenerator<readonly Example[]> {
    let offset = 0;
    for (const length of this.batchBytes) {
      const bytes = Buffer.allocUnsafe(length);
      await this.disk!.file!.read(bytes, 0, length, offset);
      offset += length;
      yield deserialize(bytes) as Example[];
    }
    yield this.held;
  }

  private async openFile(): Promise<FileHandle> {
    const folder = await temporaryFolder();
    this.disk = { folder };
    const file = (this.disk.file = await open(join(folder.path, 'rows'), 'a+'));
    // Where an open file can lose its name, a killed job or process then leaves no rows behind.
    if (process.platform !== 'win32') await folder.remove();
    return file;
  }

  private async spill(): Promise<void> {
    try {
      const file = this.disk?.file ?? (await this.openFile());
      const bytes = serialize(this.held);
      await file.appendFile(bytes);
      this.batchBytes.push(bytes.length);
    } catch (error) {
      throw new InputError(
        'limit_exceeded',
        `The rows could not wait on disk while some are set aside (${(error as Error).message}). Point TMPDIR at a folder with room, or give --fit none.`,
      );
    }
    [this.held, this.heldScores] = [[], 0];
  }
}

function weightOf({ scores }: Example): number {
  return scores.values.length + OVERHEAD_OF_A_ROW;
}
