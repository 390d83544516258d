import { looseSpelling } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { numberIn, ORIGIN, placeOf, unreadRow, type FileRow } from '@hedgeset/rows';
import { columnOfClass, withKnownClasses } from '../../known-classes';
import type { ReadContext } from '../../read-options';
import { idIn, isNumber, isPlainInteger } from '../cells';
import { isIdName, isIndexName, labelColumnsAmong } from '../column-names';
import { wrongWidth, type Table } from '../table';

/** A record with its place, for messages. */
export interface Line {
  readonly cells: readonly string[];
  readonly line?: number;
  readonly place: () => string;
}

/** What a table's first rows show about its columns. */
export class Columns {
  readonly header: readonly string[];
  readonly all: readonly number[];
  /** Mostly numbers, not all of them whole. */
  readonly fractional: readonly number[];

  constructor(
    readonly table: Table,
    readonly context: ReadContext,
  ) {
    this.header = table.header!;
    this.all = [...this.header.keys()];
    this.fractional = this.all.filter((column) => {
      const cells = this.filled(column);
      const numbers = cells.filter(isNumber);
      const isId = this.header[column] !== '' && isIdName(this.header[column]);
      return !isId && 2 * numbers.length > cells.length && !numbers.every(isPlainInteger);
    });
  }

  filled(column: number): string[] {
    return this.table.sample.map((row) => row[column] ?? '').filter(Boolean);
  }

  holdsClasses(column: number): boolean {
    const cells = this.filled(column);
    return (
      cells.length > 0 &&
      cells.every((cell) => columnOfClass(this.context.classes, cell) !== undefined)
    );
  }

  note(layout: string, used: readonly number[]): void {
    this.context.onNote?.(
      'Layout',
      `${layout}, in ${used.map((c) => quote(this.header[c])).join(', ')}`,
    );
  }

  async *lines(): AsyncGenerator<Line> {
    const { name: file, records, width } = this.table;
    let count = 0;
    for await (const { cells, line } of records) {
      const position = count++;
      const place = (): string => placeOf({ file, line }, position);
      const fault = wrongWidth(place(), cells, width);
      if (fault) throw fault;
      yield { cells, line, place };
    }
  }

  /** A row for each line. With `keepGoing`, a fault in a line's scores is that row's alone. */
  async *rows(used: readonly number[], scoresOf: (line: Line) => FileRow): AsyncGenerator<FileRow> {
    const rest = this.rest(used);
    for await (const line of this.lines()) {
      let row = rest(line);
      try {
        row = withKnownClasses({ ...row, ...scoresOf(line) }, this.context);
      } catch (error) {
        row = unreadRow(error, this.context.keepGoing, row.id);
      }
      yield row;
    }
  }

  score({ cells, place }: Line, column: number): number {
    const score = numberIn(cells[column]);
    if (!Number.isNaN(score)) return score;
    throw new InputError(
      'invalid_scores',
      `${place()}: column ${quote(this.header[column])} holds ${quote(cells[column])}, which is not a number. Give a score, or drop the row.`,
    );
  }

  labelBeside(used: readonly number[]): number | undefined {
    const found = labelColumnsAmong(
      this.header,
      this.all.filter((c) => !used.includes(c)),
    );
    if (found.length <= 1 || this.context.labels !== undefined) return found[0];
    throw new InputError(
      'ambiguous_input',
      `${this.table.name} has both ${quote(this.header[found[0]])} and ${quote(this.header[found[1]])}, and each could be the label. Name the right one "true_label", or give --labels.`,
    );
  }

  /** Reads a row's id, label and group from the columns that do not hold its scores. */
  rest(used: readonly number[], key?: number): (line: Line) => FileRow {
    const { header, table } = this;
    const free = this.all.filter((column) => !used.includes(column));
    const ids = free.filter((column) => isIdName(header[column]));
    const id = key ?? ids.find((column) => !isIndexName(header[column])) ?? ids.at(0);
    const label = this.labelBeside(used);
    const group = free.find((column) => looseSpelling(header[column]) === 'group');
    const isIndexed = id !== undefined && isIndexName(header[id]);
    if (label !== undefined) this.context.onNote?.('Label column', quote(header[label]));
    return ({ cells, line }) => ({
      id: id === undefined ? undefined : idIn(cells[id]),
      label: label === undefined ? undefined : cells[label],
      group: group === undefined ? undefined : cells[group],
      [ORIGIN]: { file: table.name, line, isIndexed },
    });
  }
}
