import { InputError, isRecord, quote } from '@hedgeset/errors';
import {
  isScoredLabel,
  ORIGIN,
  placeOf,
  scoredList,
  unreadRow,
  type FileRow,
  type Origin,
} from '@hedgeset/rows';
import { rowsFromArrays, type NamedArray } from '../arrays/named-arrays';
import { mapBatches, whenOpened, type Items } from '../batched';
import type { ByteStream } from '../bytes/byte-stream';
import { withKnownClasses } from '../known-classes';
import { lookAhead } from '../lookahead';
import type { ReadContext } from '../read-options';
import { cellText, isNumber } from '../tables/cells';
import { tableRows } from '../tables/table-rows';
import { readJsonValues, type JsonValue } from './json-values';
import { recordRows } from './record-rows';
import { holdsScores, isTensorReply, rowsInReply } from './server-replies';

export function jsonRows(bytes: ByteStream, context: ReadContext): AsyncIterable<FileRow> {
  return whenOpened(() => openJsonRows(bytes, context));
}

async function openJsonRows(bytes: ByteStream, context: ReadContext): Promise<Items<FileRow>> {
  const { name } = bytes;
  // A list of numbers, or of labels with scores, may be one row. That takes all of it to tell.
  const isPart = ({ value, isElement }: JsonValue): boolean =>
    isElement && (typeof value === 'number' || isOneLabel(value));
  const { first, all } = await lookAhead(
    readJsonValues(bytes, context),
    (read) => read.length > 1 && !isPart(read[read.length - 1]),
  );
  if (first.length === 0) return [];
  const values = first.map(({ value }) => value);
  if (first.every(isPart))
    return listedRows(
      name,
      areOneRow(values, context) ? [values] : values.map((value) => [value]),
      context,
    );

  const [head] = values;
  const whole =
    first.length === 1 && !first[0].isElement && isRecord(head)
      ? rowsInDocument(name, head, context)
      : undefined;
  if (whole) return whole;
  if (
    isRecord(head) &&
    !holdsScores(head) &&
    !isTensorReply(head) &&
    Object.values(head).some((value) => typeof value === 'number')
  )
    return recordRows(name, all, context);
  let position = 0;
  return mapBatches(all, function* (batch) {
    for (const { value, line } of batch)
      for (const row of rowsInReply(value, name, context) ?? [value])
        yield withKnownClasses(
          toRow(row, { file: name, line }, position++, context.keepGoing),
          context,
        );
  });
}

function isOneLabel(value: unknown): boolean {
  if (isScoredLabel(value)) return true;
  const isNamed = isRecord(value)
    ? Object.keys(value).length === 2 &&
      Object.keys(value).some((key) => /^(?:class|tag)_?name$/i.test(key))
    : Array.isArray(value) &&
      value.length <= 3 &&
      typeof value[0] === 'string' &&
      !isNumber(value[0]);
  return isNamed && scoredList([value]) !== undefined;
}

/** A pipeline gives either one input's labels, each once, or many inputs' best label. */
function areOneRow(values: readonly unknown[], { classes }: ReadContext): boolean {
  const list = scoredList(values);
  if (!list) return classes.count !== 2 || values.length === 2;
  return (
    new Set(list.names).size === values.length &&
    list.scores.reduce((sum, score) => sum + score, 0) < 1.05
  );
}

function toRow(value: unknown, origin: Origin, position: number, keepGoing?: boolean): FileRow {
  const row: unknown = Array.isArray(value) ? { scores: value } : value;
  if (isRecord(row)) return Object.assign(row, { [ORIGIN]: origin });
  const fault = new InputError(
    'invalid_file',
    `${placeOf(origin, position)} is ${quote(value)}; write each row like {"scores": [0.7, 0.3], "label": 0}.`,
  );
  return unreadRow(fault, keepGoing);
}

function listedRows(file: string, values: readonly unknown[], context: ReadContext): FileRow[] {
  return values.map((value, position) =>
    withKnownClasses(toRow(value, { file }, position), context),
  );
}

/** One object that holds many rows: under "rows", as a pandas frame, or as parallel arrays. */
function rowsInDocument(
  name: string,
  json: Record<string, unknown>,
  context: ReadContext,
): AsyncIterable<FileRow> | FileRow[] | undefined {
  const table = (rows: unknown[][]): AsyncIterable<FileRow> =>
    tableRows(
      name,
      rows.map((row) => ({ cells: row.map(cellText) })),
      { ...context, header: true },
    );
  const fields = Object.entries(json);
  if (Array.isArray(json.rows)) return listedRows(name, json.rows, context);
  if (Array.isArray(json.columns) && Array.isArray(json.data) && json.data.every(Array.isArray))
    return table([json.columns, ...(json.data as unknown[][])]);
  if (!holdsScores(json) && fields.length > 0 && fields.every(([, column]) => isRecord(column))) {
    const columns = Object.values(json) as Record<string, unknown>[];
    return table([
      ['', ...Object.keys(json)],
      ...Object.keys(columns[0]).map((index) => [index, ...columns.map((column) => column[index])]),
    ]);
  }

  const arrays = fields.flatMap(([field, list]) =>
    Array.isArray(list) && list.length > 0 ? arrayOf(field, list) : [],
  );
  const isOneDigitsRow = (array: NamedArray): boolean =>
    array.shape.length === 2 &&
    array.shape[1] === 10 &&
    10 ** array.shape[0] === context.classes.count;
  const matrices = arrays.filter(({ shape, isText }) => shape.length > 1 && !isText);
  return matrices.length === 0 || matrices.some(isOneDigitsRow)
    ? undefined
    : rowsFromArrays(name, arrays, context);
}

function arrayOf(name: string, list: unknown[]): NamedArray {
  const shape: number[] = [];
  let item: unknown = list;
  for (; Array.isArray(item); item = item[0]) shape.push(item.length);
  return {
    name,
    shape,
    isText: typeof item !== 'number',
    isWhole: list.every((row) => [row].flat(2).every(Number.isInteger)),
    rows: () => list.map((row) => (Array.isArray(row) ? (row as unknown[]).flat() : [row])),
  };
}
