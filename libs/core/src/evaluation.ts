import { InputError } from '@hedgeset/errors';
import { clopperPearson } from '@hedgeset/stats';
import type { Outcome } from './engine';

export interface Evaluation {
  readonly rows: number;
  /** The share of rows whose set holds the true label. */
  readonly coverage: number;
  /** An exact 95% interval for the coverage on new rows like these. */
  readonly coverageInterval: [low: number, high: number];
  readonly meanSize: number;
  /** For code: the mean share of syntax nodes outside the holes. */
  readonly meanKeptFraction?: number;
}

const INTERVAL_ALPHA = 0.05;

export async function summarise(batches: AsyncIterable<readonly Outcome[]>): Promise<Evaluation> {
  let rows = 0;
  let covered = 0;
  let totalSize = 0;
  let totalKept: number | undefined;
  for await (const outcomes of batches) {
    for (const outcome of outcomes) {
      rows++;
      covered += Number(outcome.covered);
      totalSize += outcome.size;
      if (outcome.keptFraction !== undefined) totalKept = (totalKept ?? 0) + outcome.keptFraction;
    }
  }
  if (rows === 0)
    throw new InputError('too_few_rows', 'There are no rows to evaluate; give at least 1.');
  return {
    rows,
    coverage: covered / rows,
    coverageInterval: clopperPearson(covered, rows, INTERVAL_ALPHA),
    meanSize: totalSize / rows,
    ...(totalKept !== undefined && { meanKeptFraction: totalKept / rows }),
  };
}
