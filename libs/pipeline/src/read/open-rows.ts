import { InputError, isRecord, locate, quote, quoteSome } from '@hedgeset/errors';
import { lookAhead, mapEach, RowFile } from '@hedgeset/formats';
import { kindOf, type AnySpace, type ColumnOrder } from '@hedgeset/kinds';
import { asRow } from '@hedgeset/model';
import {
  hasAnswers,
  isList,
  ORIGIN,
  placeOf,
  unreadRow,
  type FileRow,
  type Row,
} from '@hedgeset/rows';

export type Rows = Iterable<Row> | AsyncIterable<Row>;

export interface OpenRows {
  /** With its classes known. */
  readonly space: AnySpace;
  readonly rows: AsyncIterable<FileRow>;
  /** Complete once a row has been read. */
  readonly warnings: readonly string[];
  /** The rows name their classes in no fixed order, so a label cannot be a position. */
  readonly isUnordered?: boolean;
}

/** Starts reading rows. A space that has no column order takes it from them. */
export async function openRows(
  given: Rows,
  space: AnySpace,
  hasLabelLists = false,
  keepGoing = false,
): Promise<OpenRows> {
  const { order, reading } = kindOf(space);
  await reading?.load?.();
  const warnings: string[] = [];
  if (!order?.isOpen)
    return { space, rows: iterate(given, space, warnings, hasLabelLists, keepGoing), warnings };

  // Rows that score only their best few classes must all be seen before the classes are known.
  const {
    first,
    all: rows,
    close,
  } = await lookAhead(
    iterate(given, space, warnings, hasLabelLists),
    (read) => read.length > 0 && !isByName(read[0]),
  );
  if (first.length === 0)
    return { space: order.ids ? space : order.withClasses(['0']), rows, warnings: [] };
  try {
    if (hasAnswers(first[0]))
      return { rows, space: classesForAnswers(order), warnings: [], isUnordered: true };
    return {
      rows,
      ...(isByName(first[0])
        ? classesFromKeys(first, order)
        : { space: classesFromColumns(first[0], order), warnings }),
    };
  } catch (error) {
    await close();
    throw locate(error, placeOf(first[0][ORIGIN], 0));
  }
}

function iterate(
  rows: Rows,
  space: AnySpace,
  warnings: string[],
  hasLabelLists: boolean,
  keepGoing = false,
): AsyncIterable<FileRow> {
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
  const all: Rows =
    rows instanceof RowFile ? rows.sharingBlocks(space, hasLabelLists, keepGoing) : rows;
  return mapEach(all, (row) => {
    const unknown = (row as FileRow | undefined)?.[ORIGIN]?.unknownColumns;
    if (unknown?.length && warnings.length === 0) warnings.push(aboutUnknownColumns(unknown));
    try {
      return asRow(row, position++);
    } catch (error) {
      return unreadRow(error, keepGoing, (row as Row | undefined)?.id);
    }
  });
}

export function aboutUnknownColumns(names: readonly string[]): string {
  return `No class matches the column${names.length > 1 ? 's' : ''} ${quoteSome(names)}, so those scores are left out, and no set can hold such a class. If it is a new class, add it to the space and calibrate again.`;
}

/** A row that lists nothing has no score above a cut-off, and the others name theirs. */
function isByName({ scores, indices }: Row): boolean {
  return isList(indices) || isRecord(scores) || (isList(scores) && scores.length === 0);
}

function keysOf({ scores, indices }: Row): string[] {
  return isList(indices) ? Array.from(indices, quote) : isRecord(scores) ? Object.keys(scores) : [];
}

const NO_ORDER =
  'the hierarchy does not say which class each score column is. Give the scores a header, or list the classes in column order with --classes.';

function classesFromColumns({ scores, [ORIGIN]: origin }: FileRow, order: ColumnOrder): AnySpace {
  if (order.candidates) {
    if (origin?.classes) return order.withClasses(origin.classes);
    throw new InputError('ambiguous_input', NO_ORDER);
  }
  if (isList(scores) && scores.length > 0 && !isList(scores[0])) {
    return order.withClasses(
      origin?.classes ?? Array.from({ length: Math.max(2, scores.length) }, (_, column) => column),
    );
  }
  const fault = scores === undefined ? 'it has no "scores"' : `"scores" is ${quote(scores)}`;
  throw new InputError(
    'invalid_scores',
    `${fault}. Give a list with one number a class, or name the kind of rows with --space.`,
  );
}

/** Free text cannot tell a class from a remark, so the space must list them. */
function classesForAnswers(order: ColumnOrder): AnySpace {
  if (order.ids) return order.withClasses(order.ids);
  throw new InputError(
    'invalid_scores',
    'it has an LLM\'s answers and no "scores", and the space lists no classes. Name the kind of answer, such as years:1000-2029 or code:python, with --space. If the answers are choices, list them with --classes.',
  );
}

/** Labels must not add classes: those would be coverable in calibration and unknown afterwards. */
function classesFromKeys(rows: readonly FileRow[], order: ColumnOrder): Omit<OpenRows, 'rows'> {
  const distinct = new Set<string>();
  let fewest = Infinity;
  for (const row of rows) {
    const listed = keysOf(row);
    for (const key of listed) distinct.add(key);
    fewest = Math.min(fewest, listed.length);
  }
  const keys = [...distinct];
  const isPartial = fewest < keys.length;
  if (order.candidates) {
    if (rows[0].indices !== undefined) throw new InputError('ambiguous_input', NO_ORDER);
    const nodes = order.candidates;
    const scored = keys.map(
      (key) => nodes.idOf(nodes.columnOfId(key) ?? nodes.columnOfName(key) ?? -1) ?? key,
    );
    return {
      space: order.withClasses([...new Set([...order.ids!, ...scored])]),
      warnings: [],
      isUnordered: true,
    };
  }

  const numberOf = (key: string): number => Number(/^(?:LABEL_)?(\d+)$/.exec(key)?.[1]);
  const areNumbered = keys.every((key) => numberOf(key) >= 0);
  let ids = areNumbered ? keys.sort((a, b) => numberOf(a) - numberOf(b)) : keys;
  if (areNumbered && rows[0].indices !== undefined)
    ids = Array.from({ length: Math.min(numberOf(ids.at(-1)!), 1e6) + 1 }, (_, column) =>
      String(column),
    );
  const areCounted = ids.every((id, column) => numberOf(id) === column);
  return {
    space: order.withClasses(ids),
    isUnordered:
      !areCounted && rows.some((row) => keysOf(row).some((key, column) => key !== ids[column])),
    warnings: isPartial
      ? [
          `The ${ids.length} classes were collected from the rows' scores, and no other class can ever be in a set. To list them all, give --classes.`,
        ]
      : [],
  };
}
