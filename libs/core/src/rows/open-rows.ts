import { flat, type Space } from '@hedgeset/dag';
import { InputError, isRecord, locate, quote } from '@hedgeset/errors';
import { ORIGIN, placeOf, RowFile, type FileRow, type Row } from '@hedgeset/formats';
import { isList } from './score-reader';

export type Rows = Iterable<Row> | AsyncIterable<Row>;

export interface OpenRows {
  /** With its classes known. */
  readonly space: Space;
  readonly rows: AsyncIterable<FileRow>;
  readonly warnings: readonly string[];
  /** The rows name their classes in no fixed order, so a label cannot be a position. */
  readonly isUnordered?: boolean;
}

/** Starts reading rows. A flat space that lists no classes takes them from the rows. */
export async function openRows(rows: Rows, space: Space): Promise<OpenRows> {
  const all = iterate(rows, space);
  if (space.kind !== 'flat' || space.leaves !== undefined)
    return { space, rows: all, warnings: [] };

  const next = await all.next();
  if (next.done) return { space: flat(['0']), rows: all, warnings: [] };
  const first = next.value;
  if (isRecord(first.scores)) return classesFromKeys(first, all);
  if (!isList(first.scores) || first.scores.length === 0 || isList(first.scores[0])) {
    const fault = new InputError(
      'invalid_scores',
      `"scores" is ${quote(first.scores)}. Give a list with one number a class, or name the kind of rows with --space.`,
    );
    throw locate(fault, placeOf(first[ORIGIN], 0));
  }
  const length = Math.max(2, first.scores.length);
  const classes = first[ORIGIN]?.classes ?? Array.from({ length }, (_, column) => column);
  return { space: flat(classes), rows: chain([first], all), warnings: [] };
}

async function* iterate(rows: Rows, space: Space): AsyncGenerator<FileRow> {
  const given: unknown = rows;
  if (
    typeof given !== 'object' ||
    given === null ||
    !(Symbol.iterator in given || Symbol.asyncIterator in given)
  ) {
    throw new InputError(
      'invalid_option',
      `rows is ${quote(given)}; give a list of rows, or readRows(path).`,
    );
  }
  let position = 0;
  for await (const row of rows instanceof RowFile ? rows.rowsFor(space) : rows) {
    yield asRow(row, position++);
  }
}

export function asRow(row: unknown, position: number): FileRow {
  if (isRecord(row)) return row;
  throw new InputError(
    'invalid_scores',
    `${placeOf(undefined, position)} is ${quote(row)}; give an object like { scores: [0.7, 0.3] }.`,
  );
}

async function* chain(first: FileRow[], rest: AsyncIterable<FileRow>): AsyncGenerator<FileRow> {
  yield* first;
  yield* rest;
}

/** Rows that score only their best few classes must all be seen before the classes are known. */
async function classesFromKeys(first: FileRow, rest: AsyncIterable<FileRow>): Promise<OpenRows> {
  const rows = [first];
  for await (const row of rest) rows.push(row);
  const keysOf = ({ scores }: Row): string[] => (isRecord(scores) ? Object.keys(scores) : []);
  const classes = new Set(rows.flatMap(keysOf));
  const warnings: string[] = [];
  if (rows.some((row) => keysOf(row).length < classes.size)) {
    // Labels must not add classes: those would be coverable in calibration and unknown afterwards.
    warnings.push(
      `The ${classes.size} classes were collected from the rows' scores, and no other class can ever be in a set. To list them all, give --space flat:CLASSES_FILE.`,
    );
  }
  const areCounted = [...classes].every((id) => /^\d+$/.test(id));
  const ids = areCounted ? [...classes].sort((a, b) => Number(a) - Number(b)) : [...classes];
  const isUnordered = rows.some((row) => keysOf(row).some((key, column) => key !== ids[column]));
  return {
    space: flat(ids.length > 0 ? ids : ['0']),
    rows: chain(rows, rest),
    warnings,
    isUnordered,
  };
}
