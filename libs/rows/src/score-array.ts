export type ScoreArray = Float32Array | Float64Array;

export interface ScoreSummary {
  /** Added in column order, since a sum's last digit depends on that. */
  readonly sum: number;
  readonly least: number;
  readonly most: number;
  /** The first position of the greatest score. */
  readonly best: number;
}

const unchanging = new WeakSet<ArrayBufferLike>();

/** Promises that nothing will write to a buffer again, so that rows may be kept as views of it. */
export function markUnchanging(buffer: ArrayBufferLike): void {
  unchanging.add(buffer);
}

export function isUnchanging({ buffer }: ScoreArray): boolean {
  return unchanging.has(buffer);
}

export function isScoreArray(scores: unknown): scores is ScoreArray {
  return scores instanceof Float32Array || scores instanceof Float64Array;
}

/** A caller may fill the same array with its next row. */
export function safeToKeep(scores: ScoreArray): ScoreArray {
  return isUnchanging(scores) ? scores : scores.slice();
}

/** One pass, four scores a turn: V8 does not unroll loops, and a turn costs more than its arithmetic. */
export function summaryOf(scores: ScoreArray): ScoreSummary {
  const { length } = scores;
  let sum = 0;
  let least = Infinity;
  let most = -Infinity;
  let best = 0;
  for (let i = 0; i < length;) {
    for (; i + 3 < length; i += 4) {
      const a = scores[i];
      const b = scores[i + 1];
      const c = scores[i + 2];
      const d = scores[i + 3];
      if (a > most || b > most || c > most || d > most) break;
      if (a < least || b < least || c < least || d < least) break;
      sum = sum + a + b + c + d;
    }
    for (const end = Math.min(i + 4, length); i < end; i++) {
      const score = scores[i];
      sum += score;
      if (score < least) least = score;
      if (score > most) most = scores[(best = i)];
    }
  }
  return { sum, least, most, best };
}
