import type { Classes } from '@hedgeset/dag';
import { InputError, isRecord, quoteSome } from '@hedgeset/errors';
import { numberIn, placeOf, type Label } from '@hedgeset/rows';
import { asLabels, labelsFromArrays } from './arrays/named-arrays';
import { ByteStream } from './bytes/byte-stream';
import type { Source } from './bytes/source';
import { readWholeText } from './bytes/text';
import { readJsonValues } from './json/json-values';
import { parseJsonOfNames } from './json/parse-json';
import { labelListsIn } from './label-lists';
import { readContents } from './read-contents';
import type { ReadContext } from './read-options';
import { isNumber, isText } from './tables/cells';
import { isIdName, isIndexName, isRoleName, labelColumnsAmong } from './tables/column-names';
import { delimitedRecords, type TableRecord } from './tables/delimited-text';
import { openTable, wrongWidth, type HeaderTest } from './tables/table';

/** Hears a row's id just before its label comes. */
type IdListener = (id: string | number | undefined) => void;

/** A file's labels in order. A row of several numbers comes as a `Float64Array`. */
export function readLabels(
  source: Source,
  context: ReadContext,
  onId?: IdListener,
): AsyncIterable<Label> {
  const { classes } = context;
  const isClass = (text: string): boolean =>
    (classes.columnOfId(text) ?? classes.columnOfName(text)) !== undefined;
  return readContents<Label>(source, context, {
    matrix: ({ exactRows }) => asLabels(exactRows),
    arrays: (arrays, name) => labelsFromArrays(name, arrays),
    async *text(given) {
      let bytes = given;
      if (context.hasLabelLists) {
        const text = await readWholeText(given, context.encoding);
        const lists = labelListsIn(text, classes.count, isClass);
        if (lists) return yield* lists;
        bytes = new ByteStream(given.name, [Buffer.from(text)]);
      }
      const options = bytes === given ? context : { ...context, encoding: undefined };
      yield* tableLabels(
        bytes.name,
        delimitedRecords(bytes, options, isClass),
        classes,
        isClass,
        onId,
      );
    },
    table: (records, name) => tableLabels(name, records, classes, isClass, onId),
    async *objects(objects) {
      for await (const { id, label } of objects) {
        onId?.(id as string | undefined);
        yield label as Label;
      }
    },
    async *json(bytes) {
      for await (const { value } of readJsonValues(bytes, context, parseJsonOfNames)) {
        if (isRecord(value)) onId?.(value.id as string | undefined);
        if (isRecord(value) && Array.isArray(value.labels) && value.label === undefined)
          yield* value.labels as Label[];
        else yield (isRecord(value) ? value.label : value) as Label;
      }
    },
  });
}

async function* tableLabels(
  name: string,
  records: AsyncIterable<TableRecord>,
  classes: Classes,
  isClass: (text: string) => boolean,
  onId?: IdListener,
): AsyncGenerator<Label> {
  // A wrong guess here cannot pass unnoticed: the labels would not be as many as the rows.
  const isHeader: HeaderTest = (first, below) =>
    first.length === 1
      ? isText(first[0]) &&
        !isClass(first[0]) &&
        (isRoleName(first[0]) || below.every(([cell]) => isNumber(cell)))
      : first[0] === '' ||
        first.some(isRoleName) ||
        first.every(isText) ||
        first.some((cell, i) => i > 1 && cell === String(i));
  const table = await openTable(name, records, isHeader);
  const { header } = table;
  const all = Array.from({ length: table.width }, (_, column) => column);
  const named = header ? labelColumnsAmong(header, all) : [];
  let columns =
    named.length === 1
      ? named
      : all.filter((c) => !header || !isIdName(header[c]) || isClass(header[c]));
  if (header && columns.length === classes.count) {
    const classOf = (c: number): number =>
      classes.columnOfId(header[c]) ?? classes.columnOfName(header[c]) ?? NaN;
    if (columns.every((column) => classOf(column) >= 0))
      columns = columns.toSorted((a, b) => classOf(a) - classOf(b));
  }

  const id =
    header?.findIndex((name, c) => isIdName(name) && !isIndexName(name) && !columns.includes(c)) ??
    -1;
  let position = 0;
  for await (const { cells, line } of table.records) {
    const place = placeOf({ file: name, line }, position++);
    const fault = wrongWidth(place, cells, table.width);
    if (fault) throw fault;
    onId?.(cells[id]);
    const marks = Float64Array.from(columns, (c) =>
      numberIn(cells[c].replace(/^true$/i, '1').replace(/^false$/i, '0')),
    );
    if (columns.length === 1) yield cells[columns[0]];
    else if (!marks.includes(NaN)) yield marks;
    else {
      throw new InputError(
        'invalid_label',
        `${place} has the cells ${quoteSome(cells)}. Give one label a row, or a header that calls its column "label".`,
      );
    }
  }
}
