import type { Classes } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import { classListKey, normaliseRow, type FileRow } from '@hedgeset/rows';
import type { ReadContext } from './read-options';

export function columnOfClass(classes: Classes, name: string): number | undefined {
  return classes.columnOfId(name) ?? classes.columnOfName(name);
}

/** Settles what only the classes can: which of an item's texts is its class, and which list is meant. */
export function withKnownClasses(row: FileRow, { classes }: ReadContext): FileRow {
  if (classes.count === 0) return row;
  const isClass = (name: string): boolean => columnOfClass(classes, name) !== undefined;
  try {
    const fields = row as Record<string, unknown>;
    const scores = fields.scores ?? fields.probabilities ?? fields.probs ?? fields.logits;
    const key =
      Array.isArray(scores) && scores.length === classes.count && classListKey(fields, scores);
    // A model's own numbers for all its classes, in rising order, say no more than the positions do.
    const ids = key ? (fields[key] as number[]) : [];
    const areRising = ids.every((id, i) => Number.isInteger(id) && (i === 0 || id > ids[i - 1]));
    if (key && areRising && !ids.every((id) => isClass(String(id)))) delete fields[key];
    return normaliseRow(row, isClass);
  } catch (error) {
    // The fault shows again where every row is checked, with its place.
    if (error instanceof InputError) return row;
    throw error;
  }
}
