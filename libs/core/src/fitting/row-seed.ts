import { crc32 } from 'node:zlib';
import { seededRandom, type Random } from '@hedgeset/stats';
import { bestColumn, type Example } from '../rows/examples';

/**
 * Draws that depend on the rows as well as the seed. With the seed alone, a file sorted by loss would
 * lose the same ranks to fitting every time, and that biases the threshold.
 */
export class RowSeed {
  private draw: Random | undefined;

  constructor(private digest: number) {}

  /** Leaves the scores' values out, since those differ by how a file was saved. */
  async *watch(examples: AsyncIterable<Example>): AsyncGenerator<Example> {
    for await (const example of examples) {
      const { truth, references = truth, scores } = example;
      this.digest = crc32(`${references.join()};${bestColumn(scores)};`, this.digest);
      yield example;
    }
  }

  /** To be called only once every row has gone by. */
  readonly random: Random = () => (this.draw ??= seededRandom(this.digest))();
}
