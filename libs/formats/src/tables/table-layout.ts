import { looseSpelling, type Classes } from '@hedgeset/dag';
import { InputError, quote, quoteSome } from '@hedgeset/errors';
import { numberIn } from '@hedgeset/rows';
import type { ReadContext, ReadOptions } from '../read-options';
import { isNumber, isPlainInteger, isText, LIST_CELL } from './cells';
import {
  areCounters,
  isIdName,
  isPredictionName,
  isRoleName,
  isSideName,
  labelColumnsAmong,
  withoutAffix,
} from './column-names';
import type { Table as WholeTable } from './table';
import { unknownScoreColumns } from './unknown-columns';

type Table = Pick<WholeTable, 'name' | 'header' | 'width' | 'sample'>;

/** Which of a table's columns hold what. */
export interface TableLayout {
  /** In the order of the classes. */
  readonly scores: readonly number[];
  readonly id?: number;
  readonly label?: number;
  readonly group?: number;
  /** The classes that the header names, when the space lists none. */
  readonly classes?: readonly string[];
  /** Where the header's order is not the classes': the class of each score column as it stands. */
  readonly headerOrder?: readonly number[];
  /** The score columns are only some of the classes, with these ids. */
  readonly keys?: readonly string[];
  /** Left out, though they seem to hold scores. */
  readonly unknownColumns?: readonly string[];
}

export function layoutOf(table: Table, options: ReadContext): TableLayout {
  const { classes, picksClasses } = options;
  const columns = Array.from({ length: table.width }, (_, column) => column);
  const { header } = table;
  if (header === undefined) return { scores: columns };

  const byName = options.columnOrder === 'position' ? undefined : matchClasses(table, classes);
  const isComplete =
    byName !== undefined && byName.size > 0 && (picksClasses || byName.size === classes.count);
  const free = columns.filter((column) => !isComplete || !byName.has(column));
  const looksLikeScores = (column: number): boolean =>
    table.sample.some(
      (row) => numberIn(row[column] ?? '') % 1 > 0 || numberIn(row[column] ?? '') % 1 < 0,
    );
  const group = free.find(
    (column) => looseSpelling(header[column]) === 'group' && !looksLikeScores(column),
  );
  const label = onlyLabelColumn(
    table,
    free.filter((c) => classes.count > 0 || !looksLikeScores(c)),
    options,
  );
  const idColumns = free.filter(
    (c) => isIdName(header[c]) && (header[c] === '' || !looksLikeScores(c)),
  );
  const id = idColumns.find((column) => !/^$|^unnamed/i.test(header[column])) ?? idColumns[0];
  const numeric = free.filter(
    (c) =>
      c !== label &&
      c !== group &&
      !idColumns.includes(c) &&
      !table.sample.some((row) => row[c] === LIST_CELL) &&
      !table.sample.every((row) => isText(row[c] ?? '')),
  );

  if (options.takesEstimates && !isComplete) {
    // Amounts such as "$1,200" are text.
    const hasDigits = (c: number): boolean => table.sample.some((row) => /\d/.test(row[c] ?? ''));
    const others = free.filter((c) => c !== label && c !== group && !idColumns.includes(c));
    const scores = numeric.length > 0 ? numeric : others.filter(hasDigits);
    if (scores.length === 1) return { id, label, group, scores };
    if (scores.length > 1 && scores.length !== classes.count)
      throw competingColumns(table.name, header[scores[0]], header[scores[1]], 'of estimates');
  }
  if (picksClasses) {
    if (!isComplete) return { id, label, group, scores: numeric };
    const scores = [...byName.keys()].sort((a, b) => a - b);
    // An unknown class is passed on by name, so that it is refused by name.
    const total = scores.reduce((sum, column) => sum + numberIn(table.sample[0][column] ?? ''), 0);
    const areAll = Math.abs(total - 1) < 0.01 || Math.abs(total - 100) < 1;
    const unknown = areAll
      ? []
      : numeric.filter((column) => looksLikeScores(column) && !isSideName(header[column]));
    return {
      id,
      label,
      group,
      scores,
      unknownColumns: unknownScoreColumns(table, scores, numeric),
      classes: [
        ...scores.map((c) => classes.idOf(byName.get(c)!)),
        ...unknown.map((c) => header[c]),
      ],
    };
  }
  if (isComplete) {
    const scores = [...byName].sort((a, b) => a[1] - b[1]).map(([column]) => column);
    refuseCountersOutOfOrder(table, scores, options);
    const headerOrder = scores.toSorted((a, b) => a - b).map((column) => byName.get(column)!);
    return {
      id,
      label,
      group,
      scores,
      unknownColumns: unknownScoreColumns(table, scores, numeric),
      headerOrder: headerOrder.some((column, i) => column !== i) ? headerOrder : undefined,
    };
  }
  const { scores, names } = scoreColumns(table, numeric);
  if (classes.count === 0) {
    return {
      id,
      label,
      group,
      scores,
      classes: options.columnOrder === 'position' || scores.length < 2 ? undefined : names,
    };
  }
  const isOneOfTwo = scores.length === 1 && classes.count === 2;
  if (isOneOfTwo && byName?.has(scores[0])) {
    return { id, label, group, scores, keys: [classes.idOf(byName.get(scores[0])!)] };
  }
  if (byName === undefined || isOneOfTwo || areCounters(names)) return { id, label, group, scores };
  throw unmatchedHeader(table, classes, byName, numeric);
}

/** Maps table columns to class columns, by plain names or by names that share one wrapping. */
export function matchClasses({ name, header = [] }: Table, classes: Classes): Map<number, number> {
  const families = new Map<string, Map<number, number>>([['', new Map()]]);
  const enrol = (affix: string, column: number, text: string): void => {
    const match = classes.columnOfId(text) ?? classes.columnOfName(text);
    if (match === undefined) return;
    // A column "file" holds no scores of "file, file cabinet".
    const isSynonym = text !== classes.idOf(match) && classes.nameOf(match).includes(',');
    if (isSynonym && affix === '' && (isRoleName(text) || isSideName(text))) return;
    families.set(affix, (families.get(affix) ?? new Map<number, number>()).set(column, match));
  };
  header.forEach((text, column) => {
    enrol('', column, text);
    const wrapped = withoutAffix(text);
    if (wrapped) enrol(wrapped.affix, column, wrapped.core);
  });
  const [[affix, best], runnerUp] = [...families].sort((a, b) => b[1].size - a[1].size);
  const seen = new Map<number, number>();
  for (const [column, match] of best) {
    const other =
      seen.get(match) ??
      (runnerUp?.[1].size === best.size && affix !== '' ? [...runnerUp[1].keys()][0] : undefined);
    if (other !== undefined) throw competingColumns(name, header[other], header[column]);
    seen.set(match, column);
  }
  return best;
}

function competingColumns(
  name: string,
  first: string,
  second: string,
  each = 'a class',
): InputError {
  return new InputError(
    'ambiguous_input',
    `${name} has both ${quote(first)} and ${quote(second)}, and either could be the score. Keep one column ${each}.`,
  );
}

/** Without classes to match: the columns that share a wrapping such as "prob_", or else all but counts and codes. */
function scoreColumns(table: Table, numeric: number[]): { scores: number[]; names: string[] } {
  const header = table.header!;
  const wrapped = numeric.map((column) => withoutAffix(header[column]));
  const counts = new Map<string, number>();
  for (const part of wrapped) if (part) counts.set(part.affix, (counts.get(part.affix) ?? 0) + 1);
  const [[affix, count] = ['', 0], runnerUp] = [...counts].sort((a, b) => b[1] - a[1]);
  if (count >= 2 && 2 * count >= numeric.length) {
    if (runnerUp?.[1] === count) throw competingColumns(table.name, affix, runnerUp[0]);
    return {
      scores: numeric.filter((_, i) => wrapped[i]?.affix === affix),
      names: wrapped.flatMap((part) => (part?.affix === affix ? part.core : [])),
    };
  }
  const cellsOf = (column: number): string[] => table.sample.map((row) => row[column] ?? '');
  const hasFractions = numeric.some((c) =>
    cellsOf(c).some((cell) => isNumber(cell) && !isPlainInteger(cell)),
  );
  const isCode = (column: number): boolean =>
    hasFractions &&
    table.sample.length >= 10 &&
    cellsOf(column).every(isPlainInteger) &&
    cellsOf(column).some((cell) => Number(cell) > 1);
  const likely = numeric.filter((column) => !isCode(column) && !isSideName(header[column]));
  const isChoice = (column: number): boolean =>
    hasFractions && isPredictionName(header[column]) && cellsOf(column).every(isPlainInteger);
  const scores = likely.length > 0 ? likely : numeric.filter((column) => !isChoice(column));
  return { scores, names: scores.map((column) => header[column]) };
}

function onlyLabelColumn(
  table: Table,
  columns: number[],
  options: ReadOptions,
): number | undefined {
  const header = table.header!;
  const found = labelColumnsAmong(header, columns);
  if (found.length <= 1 || options.labels !== undefined) return found[0];
  throw new InputError(
    'ambiguous_input',
    `${table.name} has the columns ${quoteSome(found.map((c) => header[c]))}, and each could be the label. Name the right one "true_label", or give --labels.`,
  );
}

/** A header 0, 1, 2 may only count the columns, even where the classes are called "2", "0" and "1". */
function refuseCountersOutOfOrder(
  table: Table,
  scores: readonly number[],
  options: ReadOptions,
): void {
  const standing = scores.toSorted((a, b) => a - b);
  const isReordered = standing.some((column, i) => column !== scores[i]);
  if (options.columnOrder !== undefined || !isReordered) return;
  if (!areCounters(standing.map((column) => table.header![column]))) return;
  throw new InputError(
    'ambiguous_input',
    `The header of ${table.name} could count the columns or name the classes, which are listed in another order. Say which with --column-order position or --column-order names.`,
  );
}

function unmatchedHeader(
  table: Table,
  classes: Classes,
  matched: ReadonlyMap<number, number>,
  numeric: readonly number[],
): InputError {
  if (matched.size === 0 && numeric.length < 2) {
    return new InputError(
      'invalid_file',
      `${table.name} has no scores among ${quoteSome(table.header!)}. Give a column for each class, or JSON Lines with "label" and "scores", or for an LLM "samples" or "response".`,
    );
  }
  const present = new Set(matched.values());
  let absent = 0;
  while (present.has(absent)) absent++;
  const strays = numeric.filter((column) => !matched.has(column)).map((c) => table.header![c]);
  return new InputError(
    'invalid_file',
    `The header of ${table.name} names ${matched.size} of the ${classes.count} classes: it has no column for ${quote(classes.idOf(absent))}${strays.length > 0 ? `, and ${quoteSome(strays)} match no class` : ''}. Name a column after each class, or, if the columns are already in the classes' order, give --column-order position.`,
  );
}
