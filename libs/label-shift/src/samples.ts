import { InputError, quoteSome } from '@hedgeset/errors';
import type { Scores } from './score-rows';

export interface Source {
  /** For messages. */
  readonly classes: readonly string[];
  readonly scores: Scores;
  readonly labels: ArrayLike<number>;
}

export function countsOf(values: ArrayLike<number>, classCount: number): Float64Array {
  const counts = new Float64Array(classCount);
  for (let i = 0; i < values.length; i++) counts[values[i]]++;
  return counts;
}

/** Scores for a class mix in which each class is `weights` times as common. */
export function reweighted(row: Float64Array, weights: ArrayLike<number>): Float64Array {
  const result = new Float64Array(row.length);
  let total = 0;
  for (let k = 0; k < row.length; k++) total += result[k] = row[k] * weights[k];
  // A row that scores only classes said to be absent has nothing to correct by.
  if (total === 0) return row.slice();
  for (let k = 0; k < row.length; k++) result[k] /= total;
  return result;
}

export const WAYS_FORWARD =
  'Add source rows, or shift between groups of classes with --shift-groups. To calibrate with no guarantee, --shift-method wcp needs neither.';

export function cannotTellShift(message: string): InputError {
  return new InputError('unidentifiable_shift', message);
}

export function namesWhere(classes: readonly string[], holds: (column: number) => boolean): string {
  return quoteSome(
    classes.filter((_, column) => holds(column)),
    8,
  );
}

export function requireEveryClass(classes: readonly string[], counts: ArrayLike<number>): void {
  const absent = namesWhere(classes, (column) => counts[column] === 0);
  if (absent === '') return;
  throw cannotTellShift(
    `The source has no rows of ${absent}, so nothing is known of how they are scored. ${WAYS_FORWARD}`,
  );
}
