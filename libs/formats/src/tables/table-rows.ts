import { InputError, quote, quoteSome } from '@hedgeset/errors';
import { numberIn, ORIGIN, placeOf, unreadRow, type FileRow } from '@hedgeset/rows';
import { mapEach, whenOpened, type Items } from '../batched';
import { lookAhead } from '../lookahead';
import type { ReadContext } from '../read-options';
import { idIn } from './cells';
import { isIndexName } from './column-names';
import type { TableRecord } from './delimited-text';
import { fastTextRows, isFastText } from './shapes/fasttext';
import { MeltedPairCheck } from './shapes/melted-pairs';
import { reshapedRows } from './shapes/reshaped-rows';
import { openTable, scoreHeaderTest, wrongWidth, type Table } from './table';
import { layoutOf, type TableLayout } from './table-layout';

/** A table's rows, with their scores put in the order of the classes. */
export function tableRows(
  name: string,
  records: Items<TableRecord>,
  context: ReadContext,
): AsyncIterable<FileRow> {
  return whenOpened(() => openTableRows(name, records, context));
}

async function openTableRows(
  name: string,
  records: Items<TableRecord>,
  context: ReadContext,
): Promise<Items<FileRow>> {
  const { classes } = context;
  const isClass = (text: string): boolean => classes.columnOfId(text) !== undefined;
  const { first, all } = await lookAhead(records, (read) => read.length > 0);
  if (first.length > 0 && isFastText(first[0])) return fastTextRows(name, all, context);
  const table = await openTable(name, all, scoreHeaderTest(name, context.header, isClass));
  if (table.sample.length === 0) return [];
  const reshaped = reshapedRows(table, context);
  if (reshaped) return reshaped;
  const layout = layoutOf(table, context);
  if (context.onNote) describe(table, layout, context.onNote);
  const isIndexed = layout.id !== undefined && isIndexName(table.header![layout.id]);
  const estimates = context.takesEstimates && layout.scores.length === 1 ? layout.scores[0] : -1;
  const isWritten = (cells: readonly string[]): boolean =>
    estimates >= 0 && /\d/.test(cells[estimates] ?? '') && Number.isNaN(Number(cells[estimates]));
  const areWritten = table.sample.some(isWritten);
  const rowOf = ({ cells, line }: TableRecord, position: number): FileRow => {
    const origin = {
      file: name,
      line,
      isIndexed,
      classes: layout.classes,
      headerOrder: layout.headerOrder,
      unknownColumns: layout.unknownColumns,
    };
    const fault = wrongWidth(placeOf(origin, position), cells, table.width);
    if (fault) throw fault;
    // The space reads amounts with separators, as only it knows the decimal mark.
    const isText = areWritten || isWritten(cells);
    const values = new Float64Array(isText ? 0 : layout.scores.length);
    for (let i = 0; i < values.length; i++) {
      const column = layout.scores[i];
      values[i] = numberIn(cells[column]);
      if (!Number.isNaN(values[i])) continue;
      throw new InputError(
        'invalid_scores',
        `${placeOf(origin, position)}: column ${quote(table.header?.[column] ?? column + 1)} holds ${quote(cells[column])}, which is not a number. ${table.header ? 'Give every class a score, or drop the row.' : 'Give every class a score; id and label columns need a header that names them.'}`,
      );
    }
    return {
      id: layout.id === undefined ? undefined : idIn(cells[layout.id]),
      scores: layout.keys
        ? Object.fromEntries(layout.keys.map((key, i) => [key, values[i]]))
        : values,
      ...(isText && { scores: undefined, samples: [cells[estimates]] }),
      label: layout.label === undefined ? undefined : cells[layout.label],
      group: layout.group === undefined ? undefined : cells[layout.group],
      [ORIGIN]: origin,
    };
  };
  const melted = new MeltedPairCheck(name);
  let position = 0;
  return mapEach(table.records, (record) => {
    let row: FileRow;
    try {
      row = rowOf(record, position++);
    } catch (error) {
      row = unreadRow(error, context.keepGoing, idIn(record.cells[layout.id ?? -1] ?? ''));
    }
    melted.add(row);
    return row;
  });
}

function describe(
  { header, titleRows }: Table,
  layout: TableLayout,
  note: (topic: string, decision: string) => void,
): void {
  if (titleRows > 0) note('Title rows skipped', String(titleRows));
  if (header === undefined) return note('Header', 'none, so every column is a score');
  const used = new Set([layout.id, layout.label, layout.group, ...layout.scores]);
  const roles = {
    'Id column': [layout.id],
    'Label column': [layout.label],
    'Group column': [layout.group],
    'Score columns': layout.scores,
    'Ignored columns': [...header.keys()].filter((c) => !used.has(c)),
  };
  for (const [role, columns] of Object.entries(roles)) {
    const names = columns.flatMap((column) => (column === undefined ? [] : header[column]));
    if (names.length > 0) note(role, quoteSome(names));
  }
}
