import { isUtf8 } from 'node:buffer';
import type { Classes } from '@hedgeset/dag';
import type { ByteStream } from '../bytes/byte-stream';
import { columnOfClass } from '../known-classes';
import { withoutAffix } from './column-names';

const CODE_PAGES = [
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((page) => `windows-${page}`),
  ...['iso-8859-2', 'iso-8859-15', 'koi8-r', 'macintosh', 'cp850', 'cp866'],
  ...['shift_jis', 'euc-jp', 'gbk', 'big5', 'euc-kr'],
];
const LONGEST_HEADER = 1 << 20;
/** A title may stand above the header. */
const LINES_SEARCHED = 5;

/** For text that is not UTF-8: the code page in which its header names the classes, if they all agree. */
export async function codePageOfHeader(
  bytes: ByteStream,
  classes: Classes,
): Promise<string | undefined> {
  if (classes.count === 0) return undefined;
  let start = await bytes.peek(4096);
  if (!start.includes('\n')) start = await bytes.peek(LONGEST_HEADER);
  const lines = start
    .toString('latin1')
    .split(/[\r\n]+/)
    .slice(0, -1)
    .slice(0, LINES_SEARCHED);
  const head = Buffer.from(lines.join('\n'), 'latin1');
  if (isUtf8(head) || head.includes(0)) return undefined;

  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  const readings = CODE_PAGES.map((page) => {
    const columns = iconv
      .decode(head, page)
      .split(/[\n\t,;|]/)
      .map((cell) => cell.replaceAll('"', '').trim())
      .filter((cell) => /[\u0080-\uffff]/.test(cell))
      .map(
        (cell) =>
          columnOfClass(classes, cell) ?? columnOfClass(classes, withoutAffix(cell)?.core ?? cell),
      );
    return {
      page,
      columns: columns.join(),
      matches: columns.filter((c) => c !== undefined).length,
    };
  });
  const most = Math.max(...readings.map(({ matches }) => matches));
  const best = readings.filter(({ matches }) => matches === most);
  return most > 0 && best.every(({ columns }) => columns === best[0].columns)
    ? best[0].page
    : undefined;
}
