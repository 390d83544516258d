import { isRoleName } from './tables/column-names';

const MARK = /^(?:[01](?:\.0*(?:e\+?0+)?)?|true|false)$/i;

/**
 * A file with one row's labels a line, such as "a;b", "a|b" or "a, b". A blank line is a row with none.
 * Nothing if it is a table: one with a header over several columns, or a 0/1 matrix.
 */
export function labelListsIn(
  text: string,
  classCount: number,
  isClass: (text: string) => boolean,
): string[][] | undefined {
  const lines = text.replace(/(?:\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/);
  const itemsOf = (line: string): string[] => {
    const cell = line.trim().replace(/^"([^"]*)"$/, '$1');
    if (isClass(cell)) return [cell];
    const items = cell.split(/[;|]/.test(cell) ? /[;|,\t]/ : /[,\t]/).map((item) => item.trim());
    // A name may have commas of its own.
    const whole = cell.split(/[;|]/).map((item) => item.trim());
    return (whole.every(isClass) ? whole : items).filter(Boolean);
  };
  const [first, ...rest] = lines.map(itemsOf);
  const isHeader = first.some((item) => isRoleName(item) && !isClass(item));
  const isMarks = (line: string): boolean =>
    line.split(/[\s;,]+/).filter((cell) => MARK.test(cell)).length >= Math.max(2, classCount);
  const body = lines.slice(1).filter((line) => line.trim() !== '');
  if (body.length > 0 && body.every(isMarks)) return undefined;
  if (!isHeader) return [first, ...rest];
  return /[;,\t]/.test(lines[0]) ? undefined : rest;
}
