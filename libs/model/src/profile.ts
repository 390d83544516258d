import { fieldsOf, InputError, requireNumbers } from '@hedgeset/errors';
import { watchedClasses, type AnySpace } from '@hedgeset/kinds';

/** What the traffic is compared with. Both lists are by class; for years by decade, and for digits by first digit. */
export interface Profile {
  /** How many rows were predicted as each: of the target if there was one, else of the source. */
  readonly predicted: readonly number[];
  /** The source's mean scores. */
  readonly meanScores: readonly number[];
  /** Rows in which nothing could be read all fall to one class. This says which, and how many of its rows they are. */
  readonly noEvidence?: { readonly watchedClass: number; readonly rows: number };
}

export function checkProfile(json: unknown, space: AnySpace): Profile {
  const count = watchedClasses(space)?.ids.length ?? 0;
  const fields = fieldsOf(json);
  const predicted = requireNumbers('predicted', fields.predicted, count);
  const meanScores = requireNumbers('meanScores', fields.meanScores, count);
  const isCount = (rows: number): boolean => Number.isSafeInteger(rows) && rows >= 0;
  if (predicted.every(isCount) && predicted.some(Boolean)) {
    if (fields.noEvidence === undefined) return { predicted, meanScores };
    const { watchedClass, rows } = fieldsOf(fields.noEvidence) as Record<string, number>;
    if ([watchedClass, rows].every(isCount) && rows <= predicted[watchedClass])
      return { predicted, meanScores, noEvidence: { watchedClass, rows } };
  }
  throw new InputError('invalid_model', 'its profile does not hold counts of rows.');
}
