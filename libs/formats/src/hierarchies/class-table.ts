import { looseSpelling } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import { isNumber } from '../tables/cells';

export const SYNSET = /(?<![a-z\d])n\d{8}(?!\d)/;

/** Classes in the order of the score columns. A name may be repeated. */
export interface ClassList {
  readonly names: readonly string[];
  /** Where the file also gives each class a code of its own. */
  readonly ids?: readonly string[];
  readonly unread?: readonly string[];
}

/** "stated" where the user called the file a class list, "guessed" where it could be a hierarchy. */
export type Standing = 'stated' | 'guessed';

export type Rows = readonly (readonly string[])[];

interface Column {
  readonly title: string;
  readonly cells: readonly string[];
}

/** From the most telling. */
const NAME_TITLES = [
  /^display ?name$/,
  /^(?:(?:class|label|category) ?)?names?$/,
  /^(?:class(?:es)?|labels?|title)$/,
  /^(?:category|description|text|words)$|name$/,
];
const POSITION_TITLE = /^$|^#$|^unnamed|(?:^| )(?:index|idx|position|no|number)$/;
const ID_TITLE = /(?:^| |class|label)(?:id|code|key|mid|wnid|synset)$/;
const LINK_TITLE = /parent|child|broader|narrower|^(?:source|target|from|to)$/;

const isWhole = (cell: string): boolean => /^\d{1,15}$/.test(cell);
const isUnique = ({ cells }: Column): boolean => new Set(cells).size === cells.length;
const isNumeric = ({ cells }: Column): boolean => cells.every((cell) => !cell || isNumber(cell));
const isNameTitle = (title: string): boolean => NAME_TITLES.some((known) => known.test(title));

/** "K10", "/m/09x0r", "DEU" or "de". */
const holdsCodes = ({ cells }: Column): boolean =>
  cells.every((cell) => !/\s/.test(cell) && /\d|^\/|^[A-Z]{1,4}$|^[a-z]{2}$/.test(cell));

/** 0 or 1, if the cells are all the whole numbers from there on, in any order. */
export function countsFrom(cells: readonly string[]): number | undefined {
  if (!cells.every(isWhole)) return undefined;
  const numbers = new Set(cells.map(Number));
  return [0, 1].find((first) => cells.every((_, i) => numbers.has(first + i)));
}

function startsWithHeader([first, ...below]: Rows): boolean {
  // pandas leaves the title of its index empty, and numbers a column that has none.
  if (below.length === 0 || (first[0] !== '' && first.some(isNumber))) return false;
  const titles = first.map(looseSpelling);
  const known = titles.filter(
    (title) => isNameTitle(title) || POSITION_TITLE.test(title) || ID_TITLE.test(title),
  );
  return (
    known.length >= 2 ||
    first.some((_, c) => below.every((row) => isWhole(row[c]))) ||
    (titles.some(isNameTitle) && first.every((cell) => !/\d/.test(cell)) && first.length > 2)
  );
}

/** Lines of one cell are titles only if a header follows them. */
export function belowTitles(rows: Rows): Rows {
  const table = rows.slice(
    Math.max(
      0,
      rows.findIndex((cells) => cells.filter(Boolean).length > 1),
    ),
  );
  const isTitled =
    table.length < rows.length && table[0].some((cell) => isNameTitle(looseSpelling(cell)));
  return isTitled && startsWithHeader(table) ? table : rows;
}

/** A table with a row a class: a column of names, beside positions or codes or under a title. */
export function classesInRows(
  rows: Rows,
  standing: Standing,
  header?: readonly string[],
): ClassList | undefined {
  const width = rows[0]?.length ?? 0;
  if (width === 0 || rows.some((row) => row.length !== width)) return undefined;
  if (!header && startsWithHeader(rows)) return classesInRows(rows.slice(1), standing, rows[0]);
  const columns = rows[0].map((_, c): Column => ({
    title: header ? looseSpelling(header[c]) : '?',
    cells: rows.map((row) => row[c]),
  }));
  const name = nameColumn(columns);
  if (!name || (standing === 'guessed' && couldBeHierarchy(columns))) return undefined;
  const others = columns.filter((column) => column !== name && isUnique(column));
  const position = positionColumn(others);
  const codes = others.filter(
    (column) =>
      column !== position &&
      column.cells.every(Boolean) &&
      (header ? ID_TITLE.test(column.title) || isNameTitle(column.title) : true) &&
      (ID_TITLE.test(column.title) || holdsCodes(column)) &&
      (!header || countsFrom(column.cells) === undefined),
  );
  const synsets = [name, ...others].find(({ cells }) =>
    cells.every((cell) => SYNSET.exec(cell)?.[0] === cell),
  );
  // A score keyed "1" must not pass for the second column where the file calls the first class so.
  const fromOne = position && countsFrom(position.cells) === 1 ? position : undefined;
  const id =
    synsets ?? codes[0] ?? fromOne ?? others.find((column) => isGappedIndex(column, position));
  if (!position && !id && (standing === 'guessed' ? width > 1 : !isNameTitle(name.title)))
    return undefined;

  // ImageNet's tables number the synsets from 1 in an order that no model's columns have.
  const isSorted = position && !(synsets && countsFrom(position.cells) === 1);
  const order = [...rows.keys()];
  if (isSorted) order.sort((a, b) => Number(position.cells[a]) - Number(position.cells[b]));
  const inOrder = ({ cells }: Column): string[] => order.map((row) => cells[row]);
  const unread = header?.filter((_, c) => ![name, position, id].includes(columns[c]));
  return synsets
    ? { names: inOrder(synsets), unread }
    : { names: inOrder(name), ids: id && inOrder(id), unread };
}

/** Numbers that skip some, as COCO's do, are ids and not positions. */
function isGappedIndex({ title, cells }: Column, position: Column | undefined): boolean {
  return !position && POSITION_TITLE.test(title) && cells.every(isWhole);
}

function nameColumn(columns: readonly Column[]): Column | undefined {
  const texts = columns.filter((column) => !isNumeric(column) && column.cells.every(Boolean));
  const words = texts.filter((column) => !holdsCodes(column));
  const candidates = words.length > 0 ? words : texts;
  if (candidates.length === 1) return candidates[0];
  return NAME_TITLES.flatMap((known) => candidates.filter(({ title }) => known.test(title)))[0];
}

function positionColumn(columns: readonly Column[]): Column | undefined {
  const counters = columns.filter(({ cells }) => countsFrom(cells) !== undefined);
  // A data frame's own index has no title, and only counts the rows as they stood.
  const titled = counters.filter(({ title }) => !/^$|^unnamed/.test(title));
  const [first, ...rest] =
    [titled.filter(({ title }) => POSITION_TITLE.test(title)), titled, counters].find(
      (found) => found.length > 0,
    ) ?? [];
  const agrees = ({ cells }: Column): boolean =>
    new Set(cells.map((cell, row) => Number(cell) - Number(first.cells[row]))).size === 1;
  if (rest.every(agrees)) return first;
  throw new InputError(
    'ambiguous_input',
    'Two columns number the classes, in different orders. Call the one that counts the score columns "index".',
  );
}

/** A column that groups the rows, or that holds another row's id, may be a link. */
function couldBeHierarchy(columns: readonly Column[]): boolean {
  if (columns.length === 1) return false;
  const rowOf = new Map<string, number>();
  return columns.some(({ title, cells }) => {
    const isLink =
      LINK_TITLE.test(title) ||
      new Set(cells).size < 0.9 * cells.length ||
      cells.some((cell, row) => cell.includes(' > ') || (rowOf.get(cell) ?? row) !== row);
    cells.forEach((cell, row) => rowOf.set(cell, row));
    return isLink;
  });
}
