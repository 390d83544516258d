import { crc32 } from 'node:zlib';
import { gapsIn, isRowScores, type Evidence, type Example } from '@hedgeset/kinds';
import { divide, type RowScores } from '@hedgeset/solver';
import { seededRandom, type Random } from '@hedgeset/stats';

/** Keeps the ends of the bins away from ratios that scores with few digits often have. */
const BIN_OFFSET = 0.3137;
const RANKS_TOLD_APART = 10;

/**
 * Draws that depend on the rows as well as the seed. If samples could share a draw, a file sorted by
 * loss would lose the same ranks to fitting every time, and that biases the threshold. So the digest
 * takes in all that a row's loss can depend on, to the last digit. Where the scale of the scores must not
 * matter, it takes only what is the same at any scale, and coarsely, so that rounding seldom changes it.
 */
export class RowSeed {
  private draw: Random | undefined;
  private probabilities: Float64Array | undefined;

  private firstGap = 0;

  constructor(
    private digest: number,
    private readonly isScaleFree = false,
  ) {}

  add({ truth, references, group, scores }: Example): void {
    if (this.isScaleFree && isRowScores(scores)) {
      const text = JSON.stringify([truth, group, this.shapeOf(scores, truth[0])]);
      this.digest = crc32(text, this.digest);
      return;
    }
    const values = this.valuesOf(scores);
    const isBinary = values instanceof Float64Array;
    const text = JSON.stringify([truth, references, group, isBinary || scores]);
    this.digest = crc32(text, isBinary ? crc32(values, this.digest) : this.digest);
  }

  /** The best class, the label's rank, and the octave of its gap to the best or of its lead. */
  private shapeOf(scores: RowScores, label: number): unknown[] {
    const gaps = gapsIn(scores);
    const columns = scores.kind === 'sparse' ? scores.columns : undefined;
    const own = gaps[columns?.indexOf(label) ?? label] ?? Infinity;
    let [rank, lead] = [0, Infinity];
    for (let i = 0; i < gaps.length; i++) {
      if (gaps[i] < own) rank++;
      if (gaps[i] > 0 && gaps[i] < lead) lead = gaps[i];
    }
    const gap = own || lead;
    if (gap < Infinity) this.firstGap ||= gap;
    const octave = Math.floor(Math.log2(gap / this.firstGap) + BIN_OFFSET);
    return [columns ?? gaps.indexOf(0), Math.min(rank, RANKS_TOLD_APART), octave];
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
