import { denseScores, type RowScores } from '@hedgeset/solver';
import { argmax } from '@hedgeset/stats';

/** A row that lists a few classes. Any other class k has the probability `rest * shape[k]`. */
export interface ShortRow {
  readonly columns: readonly number[];
  readonly values: readonly number[];
  readonly rest: number;
  /** The same for all rows of a sample: 1 as read, and each class's bias once they are scaled. */
  readonly shape: Float64Array;
}

/** One row's class probabilities. A pass over short rows costs only what they list. */
export type ScoreRow = Float64Array | ShortRow;
export type Scores = readonly ScoreRow[];

export const isShort = (row: ScoreRow): row is ShortRow => !ArrayBuffer.isView(row);

export function classCountOf([first]: Scores): number {
  return (isShort(first) ? first.shape : first).length;
}

/** The shape that the short rows share, if there are any. */
export function shapeOf(rows: Scores): Float64Array | undefined {
  return rows.find(isShort)?.shape;
}

/** Makes the rows of one sample, leaving short those that list few classes. Full ones are copies. */
export function rowMaker(classCount: number): (scores: RowScores) => ScoreRow {
  const shape = new Float64Array(classCount).fill(1);
  return (scores) =>
    scores.kind === 'sparse' && 2 * scores.columns.length < classCount
      ? { columns: scores.columns, values: scores.values, rest: scores.rest, shape }
      : denseScores(scores, classCount).slice();
}

/** Every class's probability. Only a short row is written to `spare`. */
export function inFull(row: ScoreRow, spare?: Float64Array): Float64Array {
  if (!isShort(row)) return row;
  const { columns, values, rest, shape } = row;
  const full = spare ?? new Float64Array(shape.length);
  for (let k = 0; k < full.length; k++) full[k] = rest * shape[k];
  for (let j = 0; j < columns.length; j++) full[columns[j]] = values[j];
  return full;
}

/** Lends `visit` each row in full. */
export function forEachInFull(rows: Scores, visit: (row: Float64Array, i: number) => void): void {
  const spare = new Float64Array(classCountOf(rows));
  rows.forEach((row, i) => visit(inFull(row, spare), i));
}

export function bestClasses(rows: Scores): Int32Array {
  const best = new Int32Array(rows.length);
  forEachInFull(rows, (row, i) => (best[i] = argmax(row)));
  return best;
}

/** A sum of rows, each times a factor. */
export class RowSum {
  private readonly listed: Float64Array;
  /** The sum of `factor * rest` over all short rows, and over those that list each class. */
  private rests = 0;
  private readonly restsListing: Float64Array;

  constructor(classCount: number) {
    this.listed = new Float64Array(classCount);
    this.restsListing = new Float64Array(classCount);
  }

  add(row: ScoreRow, factor: number): void {
    const { listed, restsListing } = this;
    if (!isShort(row)) {
      for (let k = 0; k < row.length; k++) listed[k] += factor * row[k];
      return;
    }
    const { columns, values } = row;
    const rest = factor * row.rest;
    this.rests += rest;
    for (let j = 0; j < columns.length; j++) {
      listed[columns[j]] += factor * values[j];
      restsListing[columns[j]] += rest;
    }
  }

  /** Reads and writes the sum once for four full rows. */
  addFour(rows: readonly Float64Array[], factors: readonly number[]): void {
    const { listed } = this;
    const [first, second, third, fourth] = rows;
    const [a, b, c, d] = factors;
    for (let k = 0; k < listed.length; k++)
      listed[k] += a * first[k] + b * second[k] + (c * third[k] + d * fourth[k]);
  }

  total(shape: Float64Array | undefined): Float64Array {
    if (shape === undefined) return this.listed;
    return this.listed.map((sum, k) => sum + shape[k] * (this.rests - this.restsListing[k]));
  }
}

export function meanOf(rows: Scores): Float64Array {
  const sum = new RowSum(classCountOf(rows));
  for (const row of rows) sum.add(row, 1);
  return sum.total(shapeOf(rows)).map((total) => total / rows.length);
}
