import { InputError, quoteSome } from '@hedgeset/errors';
import { mapBatches } from '../batched';
import { isNumber, isPlainInteger, isText } from './cells';
import { isRoleName } from './column-names';
import { commonestWidth, type TableRecord } from './delimited-text';
import { lookAhead } from '../lookahead';

export interface Table {
  readonly name: string;
  readonly header?: readonly string[];
  readonly width: number;
  readonly titleRows: number;
  /** The first few rows of data. */
  readonly sample: readonly (readonly string[])[];
  readonly records: AsyncIterable<TableRecord>;
}

/** Whether a first row names the columns, given the rows below it. */
export type HeaderTest = (
  first: readonly string[],
  below: readonly (readonly string[])[],
) => boolean;

const SAMPLE_RECORDS = 30;

/** Skips titles, and takes off the header if there is one. */
export async function openTable(
  name: string,
  records: AsyncIterable<TableRecord> | Iterable<TableRecord>,
  isHeader: HeaderTest,
): Promise<Table> {
  const { first, all } = await lookAhead(records, (read) => read.length >= SAMPLE_RECORDS);
  const rows = first.map(({ cells }) => cells);
  const width = commonestWidth(
    rows.map((cells) => cells.slice(0, cells.findLastIndex(Boolean) + 1)),
  );
  let start = 0;
  while (start + 1 < rows.length && isTitle(rows[start], rows[start + 1], width)) start++;

  let header: readonly string[] | undefined;
  if (start < rows.length) {
    // numpy.savetxt comments its header out, and R leaves out the cell above the row names.
    let names = [rows[start][0].replace(/^#\s*/, ''), ...rows[start].slice(1)];
    if (names.length > width && rows[start][0] === '#') names = names.slice(1);
    if (
      names.length === width - 1 &&
      !names.some((cell) => isNumber(cell) && !isPlainInteger(cell))
    ) {
      names = ['', ...names];
    }
    if (isHeader(names, rows.slice(start + 1)))
      header = names.slice(0, Math.max(width, names.findLastIndex(Boolean) + 1));
  }
  const skipped = header === undefined ? start : start + 1;
  let position = 0;
  const data = mapBatches(all, function* (batch) {
    for (const record of batch) if (position++ >= skipped) yield record;
  });
  return {
    name,
    header,
    width: header?.length ?? width,
    titleRows: start,
    sample: rows.slice(skipped),
    records: data,
  };
}

/** Text that is too short to be the header. A row of numbers is never skipped. */
function isTitle(cells: readonly string[], next: readonly string[], width: number): boolean {
  const filled = cells.filter(Boolean);
  const nextIsHeader = next.filter(Boolean).length >= width - 1 && !next.some(isNumber);
  if (!isText(filled[0])) return false;
  if (filled[0].startsWith('#'))
    return nextIsHeader || next[0].startsWith('#') || Math.abs(filled.length - width) > 1;
  if (width === 1) return isRoleName(next[0]);
  if (filled.some((cell) => isNumber(cell) && !isPlainInteger(cell))) return false;
  return filled.length < width - 1 || (filled.length !== width && nextIsHeader);
}

/** A header has text above numbers, or whole numbers that name or count the classes above fractions. */
export function scoreHeaderTest(
  name: string,
  stated: boolean | undefined,
  isClass: (text: string) => boolean,
): HeaderTest {
  return (first, below) => {
    if (stated !== undefined) return stated;
    const numbers = first.filter(isNumber);
    if (!numbers.every((cell) => isPlainInteger(cell) || isClass(cell))) return false;
    if (numbers.length === 0) return first.some(isText);
    const isAboveNumbers = (cell: string, column: number): boolean =>
      isText(cell) && below.length > 0 && below.every((row) => isNumber(row[column] ?? ''));
    if (first[0] === '' || first.some(isRoleName) || first.some(isAboveNumbers)) return true;

    const counts = numbers.every((cell, i) => Number(cell) === Number(numbers[0]) + i);
    const areDistinct = new Set(numbers).size === numbers.length;
    if (!(counts || (areDistinct && numbers.every(isClass))) || below.length === 0) return false;
    const wholeNumbersRecur = below.some((row) => row.filter(isNumber).every(isPlainInteger));
    if (numbers.length > 2 && !wholeNumbersRecur) return true;
    if (numbers.length > 2 && counts && below.flat().some((c) => isNumber(c) && !isPlainInteger(c)))
      return true;
    if (!counts) return false;
    throw new InputError(
      'ambiguous_input',
      `${name} starts with ${quoteSome(first)}, which could be column names or scores. Say which with --header or --no-header.`,
    );
  };
}

export function wrongWidth(
  place: string,
  cells: readonly string[],
  width: number,
): InputError | undefined {
  if (cells.length >= width && cells.findLastIndex(Boolean) < width) return undefined;
  return new InputError(
    'invalid_file',
    `${place} has ${cells.length} cells where the table has ${width} columns: ${quoteSome(cells)}. Give every row the same columns.`,
  );
}
