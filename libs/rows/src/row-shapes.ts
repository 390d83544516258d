import { InputError, isRecord, quote } from '@hedgeset/errors';
import { fromBatchLine } from './replies/envelopes';
import { isScoredLabel, SCORE_FIELDS, type FileRow } from './row';

/** Brings the shapes that other tools write to a row's own: `scores`, by position, by name or with `indices`. */
export function normaliseRow(given: unknown): FileRow {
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
  const scores = row.scores ?? aliasedScores(row);
  if (Array.isArray(scores)) {
    // Hugging Face pipelines: a list of labels with scores, sometimes wrapped in another.
    const pairs: unknown = scores.length === 1 && Array.isArray(scores[0]) ? scores[0] : scores;
    if (Array.isArray(pairs) && pairs.length > 0 && pairs.every(isScoredLabel)) {
      return {
        ...row,
        scores: byName(
          pairs.map(({ label }) => label),
          pairs.map(({ score }) => score),
        ),
      };
    }
    // Their zero-shot pipeline sorts the scores, and names them in "labels".
    const names = row.classes ?? row.labels;
    if (
      Array.isArray(names) &&
      names.length === scores.length &&
      names.every((name) => typeof name === 'string')
    ) {
      return { ...row, scores: byName(names, scores) };
    }
  }
  return scores === row.scores ? row : { ...row, scores: scores as FileRow['scores'] };
}

function aliasedScores(row: Record<string, unknown>): unknown {
  const present = SCORE_FIELDS.filter((field) => row[field] !== undefined && row[field] !== null);
  if (present.length <= 1) return row[present[0]];
  throw new InputError(
    'ambiguous_input',
    `it has both ${quote(present[0])} and ${quote(present[1])}. Call the one to use "scores".`,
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
