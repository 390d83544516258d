import { InputError, quote, quoteSome } from '@hedgeset/errors';
import { damaged } from '../bytes/seekable';
import type { Zip } from '../bytes/zip';
import { LARGEST_WORKBOOK, MOST_WORKBOOK_CELLS, tooLarge } from '../limits';
import type { ReadOptions } from '../read-options';
import { cellText } from './cells';
import type { TableRecord } from './delimited-text';

type WorkbookReader = typeof import('read-excel-file/node', {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- An attribute, not a value.
  with: { 'resolution-mode': 'import' },
});

export const isWorkbook = (zip: Zip): boolean => zip.names.includes('xl/workbook.xml');

/** The rows of an .xlsx file's one sheet with data, or of the sheet that is named. */
export async function* workbookRecords(
  zip: Zip,
  { sheet: wanted, onNote }: ReadOptions,
): AsyncGenerator<TableRecord> {
  await refuseHugeSheets(zip);
  const { default: readWorkbook } = require('read-excel-file/node') as WorkbookReader;
  const tabs = await readWorkbook(zip.path).catch((error: unknown) =>
    Promise.reject(damaged(zip.name, 'workbook', error)),
  );
  // A sheet that is only a chart has no cells at all.
  const sheets = tabs.filter(({ data }) => data !== undefined);
  const filled = sheets.filter(({ data }) => data.length > 0);
  const chosen = wanted === undefined ? filled : sheets.filter(({ sheet }) => sheet === wanted);
  if (chosen.length > 1 || (wanted !== undefined && chosen.length === 0)) {
    const fault = wanted === undefined ? '' : `no sheet ${quote(wanted)}, but `;
    throw new InputError(
      'ambiguous_input',
      `${zip.name} has ${fault}the sheets ${quoteSome(filled.map(({ sheet }) => sheet))}. Name one with --sheet.`,
    );
  }
  for (const { sheet, data } of chosen) {
    onNote?.('Format', `Excel workbook, sheet ${quote(sheet)}`);
    for (const [index, row] of data.entries()) {
      const cells = row.map(cellText);
      if (cells.some(Boolean)) yield { cells, line: index + 1 };
    }
  }
}

/** A sheet is read whole, and one far-off cell would be padded out to a huge grid. */
async function refuseHugeSheets(zip: Zip): Promise<void> {
  const parts = zip.names.filter((name) => /\.(?:xml|rels)$/.test(name));
  if (parts.reduce((sum, name) => sum + zip.sizeOf(name), 0) > LARGEST_WORKBOOK) {
    throw tooLarge(
      `Unpacked, ${zip.name}`,
      LARGEST_WORKBOOK,
      'Save it as CSV, which is read a row at a time.',
    );
  }
  for (const part of parts) {
    let [rows, columns] = [0, 0];
    let tail = '';
    for await (const chunk of zip.read(part)) {
      const text = tail + chunk.toString('latin1');
      for (const [, letters, digits] of text.matchAll(
        /(?:\sr=["']|<dimension ref="[A-Z\d]*:)([A-Z]*)(\d+)/g,
      )) {
        rows = Math.max(rows, Number(digits));
        columns = Math.max(
          columns,
          [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0),
          1,
        );
      }
      tail = text.slice(-64);
    }
    if (rows * columns <= MOST_WORKBOOK_CELLS) continue;
    throw new InputError(
      'limit_exceeded',
      `${zip.name} has a sheet of ${rows} by ${columns} cells; the limit is ${MOST_WORKBOOK_CELLS} cells. Save it as CSV.`,
    );
  }
}
