import { classesOf, flat, kindOf, type AnySpace } from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import {
  isScoreArray,
  isUnchanging,
  ORIGIN,
  type FileRow,
  type Origin,
  type Row,
} from '@hedgeset/rows';
import { attach } from './arrays/attach';
import { rowsFromArrays } from './arrays/named-arrays';
import { mapEach, whenOpened } from './batched';
import { nameOfSource, type Source } from './bytes/source';
import { IdOrderCheck } from './id-order';
import { jsonRows } from './json/json-rows';
import { readLabels } from './label-file';
import { readContents } from './read-contents';
import { READ_OPTIONS, type ReadContext, type ReadOptions } from './read-options';
import { codePageOfHeader } from './tables/code-page';
import { objectRows } from './tables/object-rows';
import { delimitedRecords } from './tables/delimited-text';
import { tableRows } from './tables/table-rows';

type Writable<Fields> = { -readonly [Key in keyof Fields]: Fields[Key] };

/** A file of rows, read as it is iterated. */
export class RowFile implements AsyncIterable<Row> {
  readonly name: string;
  /** How much of the file has been read, from 0 to 1, where its size is known. */
  shareRead: number | undefined;

  constructor(
    private readonly source: Source,
    private readonly options: ReadOptions,
  ) {
    this.name = nameOfSource(source);
  }

  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return this.rowsFor(flat());
  }

  /** The rows, with a table's columns put in the order of the space's classes. */
  rowsFor(space: AnySpace, hasLabelLists = false, keepGoing = false): AsyncGenerator<Row> {
    const rows = this.sharingBlocks(space, hasLabelLists, keepGoing);
    return mapEach(rows, withOwnArrays)[Symbol.asyncIterator]();
  }

  /** @internal The same rows in batches. Their arrays may be views of a block of the file, and must not be changed. */
  sharingBlocks(
    space: AnySpace,
    hasLabelLists: boolean,
    keepGoing: boolean,
  ): AsyncIterable<FileRow> {
    const { classes, order, reading } = kindOf(space);
    const context = {
      ...this.options,
      keepGoing,
      takesEstimates: reading?.takesEstimates,
      picksClasses: order?.candidates !== undefined,
      classes: order?.candidates ?? classes,
    };
    const { labels, indices, encoding } = this.options;
    let rows = readScores(this.source, context, (share) => (this.shareRead = share));
    if (indices !== undefined) {
      const positions = (): AsyncIterable<FileRow> =>
        readScores(indices, { encoding, header: context.header, classes: classesOf(flat()) });
      rows = attach(this.name, rows, nameOfSource(indices), positions, (row, { scores }) =>
        Object.assign(row, { indices: scores as ArrayLike<number> }),
      );
    }
    if (labels === undefined) return rows;
    const labelFile = nameOfSource(labels);
    const idOrder = new IdOrderCheck(this.name, labelFile);
    let labelId: string | number | undefined;
    const labelsFor = ({ [ORIGIN]: origin }: FileRow): ReturnType<typeof readLabels> =>
      readLabels(
        labels,
        {
          encoding,
          hasLabelLists,
          classes: origin?.classes ? classesOf(flat(origin.classes)) : context.classes,
        },
        (id) => (labelId = id),
      );
    return attach(this.name, rows, labelFile, labelsFor, (row: Writable<FileRow>, label) => {
      const origin: Writable<Origin> = (row[ORIGIN] ??= { file: this.name });
      if (!origin.isIndexed) idOrder.add(row.id, labelId);
      origin.labelFile = labelFile;
      row.label = label;
      return row;
    });
  }
}

/** A caller may keep a row, or change it. */
function withOwnArrays(row: Writable<FileRow>): FileRow {
  for (const field of ['scores', 'indices'] as const) {
    const list = row[field];
    if (isScoreArray(list) && isUnchanging(list)) row[field] = new Float64Array(list);
  }
  return row;
}

function readScores(
  source: Source,
  context: ReadContext,
  onRead?: (share: number) => void,
): AsyncIterable<FileRow> {
  return readContents<FileRow>(
    source,
    context,
    {
      matrix({ rows }, file) {
        const origin = { file };
        return mapEach(rows, (scores) => ({
          scores: scores as ArrayLike<number>,
          [ORIGIN]: origin,
        }));
      },
      objects: (objects, name) => objectRows(name, objects, context),
      arrays: (arrays, name) => rowsFromArrays(name, arrays, context),
      json: (bytes) => jsonRows(bytes, context),
      text: (bytes) =>
        whenOpened(async () => {
          const encoding = context.encoding ?? (await codePageOfHeader(bytes, context.classes));
          return tableRows(bytes.name, delimitedRecords(bytes, { ...context, encoding }), context);
        }),
      table: (records, name, header = context.header) =>
        tableRows(name, records, { ...context, header }),
    },
    onRead,
  );
}

/** Reads rows from a table, a NumPy file or JSON, gzipped or not. The format is told by content. */
export function readRows(source: Source, options: ReadOptions = {}): RowFile {
  return new RowFile(source, { ...options, ...settingsOf(READ_OPTIONS, options) });
}
