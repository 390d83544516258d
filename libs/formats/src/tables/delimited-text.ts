import { pipeline } from 'node:stream';
import { InputError } from '@hedgeset/errors';
import type { Info, Options } from 'csv-parse';
import { Batched, mapBatches, whenOpened, type Batches } from '../batched';
import type { ByteStream } from '../bytes/byte-stream';
import { readText, splitLines } from '../bytes/text';
import type { ReadOptions } from '../read-options';
import { LONGEST_LINE } from '../limits';
import { isNumber } from './cells';
import { lookAhead } from '../lookahead';

/** A table's row as trimmed text. Blank rows are left out. */
export interface TableRecord {
  readonly cells: readonly string[];
  readonly line?: number;
}

const WHITESPACE = ' ';
const SEPARATORS = ['\t', ';', ',', '|', WHITESPACE];
const SAMPLE_LINES = 40;
const MOST_EMPTY_LINES = 1 << 16;

/** Reads CSV, TSV or whitespace text. `isOneCell` tells a name with spaces or commas from several cells. */
export function delimitedRecords(
  bytes: ByteStream,
  options: ReadOptions,
  isOneCell: (line: string) => boolean = () => false,
): AsyncIterable<TableRecord> {
  return whenOpened(() => openRecords(bytes, options, isOneCell));
}

async function openRecords(
  bytes: ByteStream,
  { encoding, onNote }: ReadOptions,
  isOneCell: (line: string) => boolean,
): Promise<AsyncIterable<TableRecord>> {
  const sample: string[] = [];
  const { first, all } = await lookAhead(
    splitLines(readText(bytes, encoding, onNote), bytes.name),
    (batches) => {
      sample.push(
        ...(batches.at(-1) ?? []).filter(hasContent).slice(0, SAMPLE_LINES - sample.length),
      );
      return Math.max(sample.length, batches.length) >= SAMPLE_LINES;
    },
  );
  // Excel's way of naming the separator.
  const declared = /^"?sep=(.)"?$/i.exec(sample[0] ?? '')?.[1];
  if (declared !== undefined) first[0][first[0].indexOf(sample[0])] = '';
  const body = sample.slice(sample.length > 1 ? 1 : 0).map((line) => line.trim());
  // One column of probabilities with decimal commas, which would otherwise split in two.
  const areFractions =
    !/^[^,]*[^\d,][^,]*,|,.*[^\d\s]/.test(sample[0] ?? '') &&
    body.every((line) => /^(?:0,\d+|[01]|1,0+)$/.test(line)) &&
    body.some((line) => /,\d*[2-9]/.test(line));
  const separator =
    declared ?? (areFractions || body.every(isOneCell) ? undefined : likeliestSeparator(sample));
  onNote?.(
    'Format',
    separator === undefined
      ? 'text, one column'
      : `text, separated by ${separator === WHITESPACE ? 'white space' : JSON.stringify(separator)}`,
  );
  const records =
    separator === undefined || separator === WHITESPACE
      ? recordsByLine(all, separator === undefined ? wholeLine : splitOnWhitespace)
      : csvRecords(all, separator, bytes.name);
  return mapBatches(new Batched(records), function* (batch) {
    for (const record of batch) if (record.cells.some(Boolean)) yield record;
  });
}

function hasContent(line: string): boolean {
  return /[^\s,;"]/.test(line);
}

/** The separator that gives the most lines one width above 1; then the one that gives the most numbers. */
function likeliestSeparator(sample: readonly string[]): string | undefined {
  let best: { separator?: string; merit: number } = { merit: 0 };
  for (const separator of SEPARATORS) {
    const records = trySplitting(sample, separator);
    const width = commonestWidth(records);
    const fitting = records.filter((cells) => cells.length === width);
    if (width < 2) continue;
    const cells = fitting.flatMap((record) => record.slice(0, 200).map((cell) => cell.trim()));
    // A comma also cuts "0,7;0,3" into equal rows, but leaves the real separator inside cells.
    const isUncut = (cell: string): boolean => /^[\d.e+%-]+[;\t ]+[\d.e+%-]+/i.test(cell);
    const numbers = (cells.filter(isNumber).length - cells.filter(isUncut).length) / cells.length;
    const merit =
      fitting.length / records.length + numbers / 4 - (separator === WHITESPACE ? 0.3 : 0);
    if (merit > best.merit) best = { separator, merit };
  }
  return best.separator;
}

function trySplitting(sample: readonly string[], separator: string): string[][] {
  if (separator === WHITESPACE) return sample.map(splitOnWhitespace);
  const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  return parse(sample.join('\n'), {
    ...csvOptions(separator),
    skip_records_with_error: true,
  });
}

/** The later of two equally common widths wins, as titles come first. */
export function commonestWidth(records: readonly (readonly string[])[]): number {
  const counts = new Map<number, number>();
  let commonest = 0;
  for (const { length } of records) {
    counts.set(length, (counts.get(length) ?? 0) + 1);
    if (counts.get(length)! >= (counts.get(commonest) ?? 0)) commonest = length;
  }
  return commonest;
}

function csvOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    ltrim: true,
    max_record_size: LONGEST_LINE,
  };
}

function unquoted(cell: string): string {
  return /^".*"$/s.test(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
}

function splitOnWhitespace(line: string): string[] {
  return (line.match(/"[^"]*"|\S+/g) ?? []).map(unquoted);
}

function wholeLine(line: string): string[] {
  return [unquoted(line.trim())];
}

async function* recordsByLine(
  batches: AsyncIterable<string[]>,
  split: (line: string) => string[],
): Batches<TableRecord> {
  let line = 0;
  for await (const lines of batches) {
    yield recordsIn(lines, line, split);
    line += lines.length;
  }
}

function* recordsIn(
  lines: readonly string[],
  line: number,
  split: (line: string) => string[],
): Generator<TableRecord> {
  for (const text of lines) {
    line++;
    if (text !== '') yield { cells: split(text), line };
  }
}

/** Lines are simply split until one has a quote. The parser, which is several times slower, reads on from there. */
async function* csvRecords(
  batches: AsyncIterable<string[]>,
  separator: string,
  name: string,
): Batches<TableRecord> {
  const iterator = batches[Symbol.asyncIterator]();
  const split = (text: string): string[] => text.split(separator).map((cell) => cell.trim());
  try {
    let line = 0;
    let next = await iterator.next();
    for (; !next.done && !next.value.some(hasQuote); next = await iterator.next()) {
      yield recordsIn(next.value, line, split);
      line += next.value.length;
    }
    if (next.done) return;
    async function* text(): AsyncGenerator<string> {
      // Empty lines keep the parser's count right.
      for (; line > 0; line -= MOST_EMPTY_LINES)
        yield '\n'.repeat(Math.min(line, MOST_EMPTY_LINES));
      for (; !next.done; next = await iterator.next()) yield `${next.value.join('\n')}\n`;
    }
    yield* parsedRecords(text(), separator, name);
  } finally {
    await iterator.return?.();
  }
}

function hasQuote(line: string): boolean {
  return line.includes('"');
}

async function* parsedRecords(
  text: AsyncIterable<string>,
  separator: string,
  name: string,
): Batches<TableRecord> {
  type Parsed = { record: string[]; info: Info };
  const { CsvError, parse } = require('csv-parse') as typeof import('csv-parse');
  const parser = pipeline(text, parse({ ...csvOptions(separator), info: true }), () => undefined);
  function* ready(first: Parsed): Generator<TableRecord> {
    for (let next: Parsed | null = first; next !== null; next = parser.read() as Parsed | null)
      yield { cells: next.record.map((cell) => unquoted(cell.trim())), line: next.info.lines };
  }
  try {
    for await (const first of parser) yield ready(first as Parsed);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(
      'invalid_file',
      `${name} is not valid CSV (${error.message.slice(0, 200)}). Check its quotes.`,
    );
  }
}
