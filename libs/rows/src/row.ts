import { isRecord } from '@hedgeset/errors';

/** A class's id, name or column position. A list means that any of them is right. */
export type Label = string | number | boolean | Date | ArrayLike<string | number | Date>;

/** As Hugging Face pipelines give them. */
export interface ScoredLabel {
  readonly label: string | number;
  readonly score: number;
}

export function isScoredLabel(value: unknown): value is ScoredLabel {
  if (!isRecord(value) || typeof value.score !== 'number' || Object.keys(value).length > 2)
    return false;
  return typeof value.label === 'string' || typeof value.label === 'number';
}

/** What other tools call a row's scores. */
export const SCORE_FIELDS = ['probs', 'probabilities', 'logits', 'values', 'predictions'];

export function hasEvidence(row: Record<string, unknown>): boolean {
  return ['scores', 'samples', 'response', 'tokens', ...SCORE_FIELDS].some((field) => field in row);
}

/** Its evidence is an LLM's answers. Scores, if it has them too, come first. */
export function hasAnswers({ scores, samples, response }: Row): boolean {
  return (scores ?? null) === null && (samples ?? response ?? null) !== null;
}

/** One input's scores. Other fields are ignored. */
export interface Row {
  readonly id?: string | number;
  /** One a class in the space's order; the best few by class; or, for digits, one list a position. For amounts, also one estimate. */
  readonly scores?:
    | number
    | ArrayLike<number>
    | Readonly<Record<string, number>>
    | readonly ArrayLike<number>[]
    | readonly ScoredLabel[];
  /** For top-k scores as two lists: the column position of each score. */
  readonly indices?: ArrayLike<number>;
  /** For a model with a threshold for each group. */
  readonly group?: string | number;
  /** Shown beside the row's set in reports. */
  readonly text?: string;
  /** Answers sampled from an LLM. */
  readonly samples?: readonly (string | number | Date | null)[];
  /** An LLM server's reply as it came, or the list of a stream's chunks. */
  readonly response?: unknown;
  /** For code: what comes before the completion. */
  readonly prefix?: string;
  /** For code: whether each sample or choice passed its tests, and so counts as right. Predicting never reads it. */
  readonly passed?: boolean | ArrayLike<boolean | number | null>;
  readonly tokens?: readonly string[];
  readonly logprobs?: readonly (number | null)[];
  /** For years it may be a date, and for code it is the right completion. */
  readonly label?: Label;
}

/** Where in a file a row came from, for messages. */
export interface Origin {
  readonly file: string;
  readonly line?: number;
  readonly labelFile?: string;
  /** The row's id is only a data frame's index. */
  readonly isIndexed?: boolean;
  /** The classes that a table's header names, for a space that lists none. */
  readonly classes?: readonly string[];
  /** Where the header's order is not the classes': the class of each score column as it stands. */
  readonly headerOrder?: readonly number[];
  /** Columns that seem to hold scores, and were left out as they match no class. */
  readonly unknownColumns?: readonly string[];
}

export const ORIGIN = Symbol('origin');

export type FileRow = Row & { readonly [ORIGIN]?: Origin };

/** "scores.csv, row 3 (line 4)". `position` counts from 0. */
export function placeOf(origin: Origin | undefined, position: number): string {
  const row = position + 1;
  if (origin === undefined) return `Row ${row}`;
  const line = origin.line === undefined || origin.line === row ? '' : ` (line ${origin.line})`;
  return `${origin.file}, row ${row}${line}`;
}

/** A row that `JSON.stringify` can write: typed arrays become lists, and a table's scores keep their classes. */
export function rowToJson(row: FileRow): Row {
  const plain = <Value>(value: Value): Value =>
    ArrayBuffer.isView(value) ? (Array.from(value as unknown as Float64Array) as Value) : value;
  const classes = row[ORIGIN]?.classes;
  const scores = classes
    ? Object.fromEntries(classes.map((id, i) => [id, (row.scores as Float64Array)[i]]))
    : plain(row.scores);
  return { ...row, scores, indices: plain(row.indices), label: plain(row.label) };
}
