import type { FileRow } from '@hedgeset/rows';
import type { ReadContext } from '../../read-options';
import type { Table } from '../table';
import { matchClasses } from '../table-layout';
import { Columns } from './columns';
import { listCellRows } from './list-cells';
import { longRows } from './long-table';
import { predictedClassRows } from './predicted-class';
import { rankedRows } from './ranked-pairs';

/** The rows of a table that does not have a column a class, if its content shows another layout. */
export function reshapedRows(
  table: Table,
  context: ReadContext,
): AsyncIterable<FileRow> | undefined {
  if (!table.header || context.takesEstimates || context.columnOrder === 'position')
    return undefined;
  const columns = new Columns(table, context);
  const matched = [...matchClasses(table, context.classes).keys()];
  // "score_1" and "score_2" may count ranks, even where classes are called 1 and 2.
  const ranked = rankedRows(columns);
  if (ranked || matched.some((column) => columns.fractional.includes(column))) return ranked;
  if (matched.length > 0 && matched.length === context.classes.count) return undefined;
  return listCellRows(columns) ?? longRows(columns) ?? predictedClassRows(columns);
}
