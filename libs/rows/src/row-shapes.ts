import { InputError, isRecord, quote } from '@hedgeset/errors';
import { fromBatchLine } from './replies/envelopes';
import { hasEvidence, SCORE_FIELDS, type FileRow } from './row';
import { scoredList, scoredListsIn, type IsClass } from './scored-lists';
import { scoreIn } from './values';

/** Brings the shapes that other tools write to a row's own: `scores`, by position, by name or with `indices`. */
export function normaliseRow(given: unknown, isClass?: IsClass): FileRow {
  const row: unknown = Array.isArray(given)
    ? { scores: given }
    : isRecord(given)
      ? fromBatchLine(given)
      : given;
  if (!isRecord(row))
    throw new InputError(
      'invalid_scores',
      `it is ${quote(row)}. Give an object like { scores: [0.7, 0.3] }.`,
    );
  const scores =
    row.scores ?? aliasedScores(row) ?? (hasEvidence(row) ? undefined : row.confidences);
  if (scores === undefined && !hasEvidence(row)) return withListUnderAnyKey(row, isClass);
  if (Array.isArray(scores)) {
    // A batch of one wraps its list in another.
    const list =
      scoredList(scores, isClass) ??
      (scores.length === 1 ? scoredList(scores[0], isClass) : undefined);
    // Beside Gradio's "confidences", "label" is the prediction and not the truth.
    const label = scores === row.confidences ? { label: undefined } : {};
    if (list) return { ...row, ...label, scores: byName(list.names, list.scores) };
    const key = classListKey(row, scores);
    if (key) return { ...row, scores: byName(row[key] as string[], scores) };
  }
  return scores === row.scores ? row : { ...row, scores: scores as FileRow['scores'] };
}

function withListUnderAnyKey(row: Record<string, unknown>, isClass?: IsClass): FileRow {
  const all = scoredListsIn(row, isClass);
  const known = all.filter(([, { names }]) => names.every((name) => isClass?.(String(name))));
  const [first, second] = known.length > 0 ? known : all;
  if (second) throw twoLists(first[0], second[0]);
  return first ? { ...row, scores: byName(first[1].names, first[1].scores) } : row;
}

/** The field that says which class each score is, as it must where scores are sorted best first. */
export function classListKey(
  row: Record<string, unknown>,
  scores: readonly unknown[],
): string | undefined {
  const keys = Object.keys(row).filter(
    (key) =>
      Array.isArray(row[key]) &&
      row[key] !== scores &&
      row[key].length === scores.length &&
      /class|label.|.label|name|tag|categor|ind(?:ex|ices)|idx|^top|^ids$/i.test(key) &&
      !/true|truth|gold|target|actual|file|feature|hot/i.test(key),
  );
  const listOf = (key: string): unknown[] => row[key] as unknown[];
  const areNames = keys.filter((key) => listOf(key).every((name) => typeof name === 'string'));
  const usual = ['classes', 'labels'].find((key) => areNames.includes(key));
  if (usual || row.indices || scores.length === 0) return usual;
  const isSorted = scores.every((score, i) => i === 0 || scoreIn(score) <= scoreIn(scores[i - 1]));
  const ids = keys.find(
    (key) =>
      (key !== 'labels' || isSorted) &&
      listOf(key).every(Number.isInteger) &&
      new Set(listOf(key)).size === scores.length,
  );
  if (ids === 'labels' && String(row.labels) === '1,0')
    throw new InputError(
      'ambiguous_input',
      'its "labels" could be one-hot or the classes of its scores. Call it "label" or "indices".',
    );
  return ids ?? areNames.find((key) => /class|label|display|categor|^top/i.test(key));
}

function aliasedScores(row: Record<string, unknown>): unknown {
  const present = SCORE_FIELDS.filter((field) => row[field] !== undefined && row[field] !== null);
  if (present.length <= 1) return row[present[0]];
  throw twoLists(present[0], present[1]);
}

function twoLists(first: string, second: string): InputError {
  return new InputError(
    'ambiguous_input',
    `it has both ${quote(first)} and ${quote(second)}. Call the one to use "scores".`,
  );
}

function byName(
  names: readonly (string | number)[],
  scores: readonly unknown[],
): Record<string, number> {
  const named = Object.fromEntries(names.map((name, i) => [name, scores[i] as number]));
  if (Object.keys(named).length === names.length) return named;
  throw new InputError(
    'invalid_scores',
    `the class ${quote(names.find((name, i) => names.indexOf(name) < i))} has two scores. Keep one.`,
  );
}
