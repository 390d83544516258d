import { crc32 } from 'node:zlib';
import { isRowScores, type Evidence, type Example } from '@hedgeset/kinds';
import { divide } from '@hedgeset/solver';
import { seededRandom, type Random } from '@hedgeset/stats';

/**
 * Draws that depend on the rows as well as the seed. If samples could share a draw, a file sorted by
 * loss would lose the same ranks to fitting every time, and that biases the threshold. So the digest
 * takes in all that a row's loss can depend on, to the last digit.
 */
export class RowSeed {
  private draw: Random | undefined;
  private probabilities: Float64Array | undefined;

  constructor(private digest: number) {}

  add({ truth, references, group, scores }: Example): void {
    const values = this.valuesOf(scores);
    const isBinary = values instanceof Float64Array;
    const text = JSON.stringify([truth, references, group, isBinary || scores]);
    this.digest = crc32(text, isBinary ? crc32(values, this.digest) : this.digest);
  }

  private valuesOf(scores: Evidence): Evidence['values'] {
    if (!isRowScores(scores) || scores.kind !== 'weights') return scores.values;
    return divide(scores, (this.probabilities ??= new Float64Array(scores.values.length)));
  }

  /** To be called only once every row has gone by. */
  readonly random: Random = () => (this.draw ??= seededRandom(this.digest))();
}

/** Stands in where the rows were not digested, since a draw that ignored them would be biased. */
export const NO_DRAWS: Random = () => {
  throw new Error('A draw was made that was not declared.');
};
