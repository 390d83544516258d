import { classesOf, flat, type Classes, type Space } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import type { ByteStream } from './bytes/byte-stream';
import { nameOfSource, openSource, type Source } from './bytes/source';
import { detectFormat } from './detect-format';
import { jsonRows } from './json/json-rows';
import { readLabels } from './label-file';
import { openNpy } from './numpy/npy-rows';
import type { ReadOptions } from './read-options';
import { ORIGIN, type FileRow, type Row } from './row';
import { delimitedRecords } from './tables/delimited-text';
import { tableRows } from './tables/table-rows';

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
  async *rowsFor(space: Space): AsyncGenerator<Row> {
    const classes = classesOf(space);
    const bytes = await openSource(this.source, (share) => (this.shareRead = share));
    try {
      const rows = await this.open(bytes, classes);
      const { labels } = this.options;
      yield* labels === undefined ? rows : this.withLabels(rows, labels, classes);
    } finally {
      await bytes.close();
    }
  }

  private async open(bytes: ByteStream, classes: Classes): Promise<AsyncIterable<FileRow>> {
    const { encoding } = this.options;
    switch (await detectFormat(bytes)) {
      case 'npy':
        return npyRows(bytes);
      case 'json':
        return jsonRows(bytes, encoding);
      case 'delimited':
        return tableRows(this.name, delimitedRecords(bytes, encoding), classes, this.options);
    }
  }

  private async *withLabels(
    rows: AsyncIterable<FileRow>,
    source: Source,
    known: Classes,
  ): AsyncGenerator<FileRow> {
    const labelFile = nameOfSource(source);
    let labels: ReturnType<typeof readLabels> | undefined;
    let rowCount = 0;
    let labelCount = 0;
    try {
      for await (const row of rows) {
        const origin = row[ORIGIN]!;
        labels ??= readLabels(
          source,
          origin.classes ? classesOf(flat(origin.classes)) : known,
          this.options.encoding,
        );
        const next = await labels.next();
        rowCount++;
        if (next.done) continue;
        labelCount++;
        yield { ...row, label: next.value, [ORIGIN]: { ...origin, labelFile } };
      }
      while (labels !== undefined && !(await labels.next()).done) labelCount++;
    } finally {
      await labels?.return(undefined);
    }
    if (labelCount === rowCount) return;
    throw new InputError(
      'invalid_file',
      `${this.name} has ${rowCount} rows, but ${labelFile} has ${labelCount} labels. Give one label a row, in the same order.${labelCount === rowCount + 1 ? ' If its first line is a header, make it "label".' : ''}`,
    );
  }
}

async function* npyRows(bytes: ByteStream): AsyncGenerator<FileRow> {
  const origin = { file: bytes.name };
  for await (const scores of (await openNpy(bytes)).rows) {
    yield { scores: scores as Float64Array, [ORIGIN]: origin };
  }
}

/** Reads rows from .npy, CSV, text or JSON Lines, gzipped or not. The format is told by content. */
export function readRows(source: Source, options: ReadOptions = {}): RowFile {
  return new RowFile(source, options);
}
