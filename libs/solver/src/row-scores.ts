import { toUnits } from './units';

/** One row's probabilities, already checked. */
export type RowScores =
  | { readonly kind: 'dense'; readonly values: Float64Array }
  /** Each column that is not listed has probability `rest`. */
  | {
      readonly kind: 'sparse';
      readonly columns: readonly number[];
      readonly values: readonly number[];
      readonly rest: number;
    }
  /** Ten probabilities a digit, most significant first. */
  | { readonly kind: 'positions'; readonly values: Float64Array }
  | Pieces;

/** Runs of equally likely columns, which together cover a line of any length. */
export interface Pieces {
  readonly kind: 'pieces';
  /** Each piece's first column, and last the number of columns. */
  readonly starts: readonly number[];
  /** The probability of one column of each piece. */
  readonly values: Float64Array;
}

/** The probability of each of `count` columns. */
export function denseScores(scores: RowScores, count: number): Float64Array {
  if (scores.kind === 'dense') return scores.values;
  const dense = new Float64Array(count);
  if (scores.kind === 'sparse') {
    dense.fill(scores.rest);
    scores.columns.forEach((column, i) => (dense[column] = scores.values[i]));
    return dense;
  }
  if (scores.kind === 'pieces') {
    scores.values.forEach((value, i) => dense.fill(value, scores.starts[i], scores.starts[i + 1]));
    return dense;
  }
  dense[0] = 1;
  for (let position = 0, filled = 1; filled < count; position++, filled *= 10) {
    for (let number = filled * 10 - 1; number >= 0; number--) {
      dense[number] = dense[Math.floor(number / 10)] * scores.values[position * 10 + (number % 10)];
    }
  }
  return dense;
}

/** Writes each column's mass, in units, to `masses[slotOf[column]]`. */
export function writeMasses(scores: RowScores, slotOf: Int32Array, masses: Float64Array): void {
  if (scores.kind === 'sparse') {
    masses.fill(toUnits(scores.rest));
    scores.columns.forEach((column, i) => (masses[slotOf[column]] = toUnits(scores.values[i])));
    return;
  }
  const values = denseScores(scores, masses.length);
  for (let column = 0; column < values.length; column++) {
    masses[slotOf[column]] = toUnits(values[column]);
  }
}

export function identityOrder(count: number): Int32Array {
  return new Int32Array(count).map((_, index) => index);
}
