import { toUnits } from './units';

/** One row's probabilities, already checked. */
export type RowScores =
  | { readonly kind: 'dense'; readonly values: Float64Array }
  | Weights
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

/**
 * A score for every column, as the row gave them: a probability is a value over `total`. Dividing would
 * take a new array for each row, which costs more than choosing its set. `values` may be a view of a file's block.
 */
export interface Weights {
  readonly kind: 'weights';
  readonly values: Float32Array | Float64Array;
  readonly total: number;
  /** The first column with the greatest value. */
  readonly best: number;
}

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
  if (scores.kind === 'weights') return divide(scores, new Float64Array(scores.values.length));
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

/** Writes the probabilities to `into`. */
export function divide({ values, total }: Weights, into: Float64Array): Float64Array {
  for (let column = 0; column < values.length; column++) into[column] = values[column] / total;
  return into;
}

/** Writes each column's mass, in units, to `masses[slotOf[column]]`. */
export function writeMasses(scores: RowScores, slotOf: Int32Array, masses: Float64Array): void {
  if (scores.kind === 'sparse') {
    masses.fill(toUnits(scores.rest));
    scores.columns.forEach((column, i) => (masses[slotOf[column]] = toUnits(scores.values[i])));
    return;
  }
  const { values, total } =
    scores.kind === 'weights' ? scores : { values: denseScores(scores, masses.length), total: 1 };
  for (let column = 0; column < values.length; column++) {
    masses[slotOf[column]] = toUnits(values[column] / total);
  }
}

export function identityOrder(count: number): Int32Array {
  return new Int32Array(count).map((_, index) => index);
}
