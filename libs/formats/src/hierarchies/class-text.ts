import { InputError } from '@hedgeset/errors';
import { classesInJson, LIST_KEYS } from './class-json';
import {
  belowTitles,
  classesInRows,
  countsFrom,
  SYNSET,
  type ClassList,
  type Rows,
  type Standing,
} from './class-table';
import { parseYaml } from './yaml';

const LIST_KEY = new RegExp(`^(?:${LIST_KEYS.join('|')}):(?:\\s*$|\\s+[[{#&])`, 'm');
const PYTHON_LITERAL = /^\s*(?:\[\s*'|\{\s*(?:'|\d+\s*:))/;
const TITLE = /^"?(?:class(?:es)?|labels?|names?|(?:class|label|display)[ _]?names?)"?$/i;
const LONGEST_NAME = 300;

/** Trimmed, without blank lines. */
export function linesOf(text: string): string[] {
  return text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean);
}

const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1');
const shareOf = (lines: readonly string[], pattern: RegExp): number =>
  lines.filter((line) => pattern.test(line)).length / lines.length;

/** YAML with a list of classes, a list or a dict as Python prints it, or TensorFlow's label map. */
export function classesInNotation(text: string, standing: Standing): ClassList | undefined {
  if (/^[ \t]*item\s*:?\s*\{/m.test(text)) return classesInJson(labelMapItems(text), 'stated');
  const isSequence = text.split(/[\r\n]+/).every((line) => /^(?:- +\S|#|---|\s*$)/.test(line));
  if (!isSequence && !LIST_KEY.test(text) && !PYTHON_LITERAL.test(text)) return undefined;
  let document: unknown;
  try {
    document = parseYaml(text);
  } catch (error) {
    if (isSequence) return undefined;
    throw error;
  }
  return classesInJson(document, standing);
}

function labelMapItems(text: string): Record<string, string>[] {
  const fields = /\b(id|name|display_name)\s*:\s*(?:"(.*?)"|'(.*?)'|(\d+))/g;
  return text
    .replace(/^[ \t]*#.*/gm, '')
    .split(/\bitem\s*:?\s*\{/)
    .slice(1)
    .map((item) =>
      // Key points have ids too, after the class's own.
      Object.fromEntries(
        Array.from(item.matchAll(fields), ([, key, a, b, c]): [string, string] => [
          key,
          a ?? b ?? c,
        ]).reverse(),
      ),
    );
}

/** One class a line: its name, alone or with a position or a code. */
export function classesInLines(all: readonly string[], standing: Standing): ClassList | undefined {
  const body = all.slice(
    Math.max(
      0,
      all.findIndex((line) => !/^#+\s+\S|^"?sep=."?$/.test(line)),
    ),
  );
  const lines = body.slice(TITLE.test(body[0] ?? '') ? 1 : 0);
  if (lines.length === 0) return undefined;
  const tables = ['\t', ',', ';', '|'].flatMap((separator) => {
    const rows = cellsOf(lines, separator);
    return rows ? [{ separator, rows }] : [];
  });
  if (lines.length === 1 && tables[0]?.rows[0].length > 2) return { names: tables[0].rows[0] };
  for (const { rows } of tables) {
    const list = classesInRows(rows, standing);
    if (list) return list;
  }
  const entries = lines.filter((line) => !line.startsWith('#'));
  const mostSynsets = standing === 'stated' ? Infinity : 1;
  const hasSynset = (line: string): boolean =>
    SYNSET.test(line) && line.split(SYNSET).length - 1 <= mostSynsets;
  if (entries.length > 0 && entries.every(hasSynset))
    return { names: entries.map((line) => SYNSET.exec(line)![0]) };
  // A comma with a space after it parts synonyms.
  const hasColumns = tables.some(
    ({ separator }) => separator !== ',' || shareOf(lines, /,\S/) > 0.5,
  );
  if (standing === 'guessed' && tables.length > 0) return undefined;
  const list = numbered(lines, standing, hasColumns);
  if (list) return list;
  if (hasColumns && lines.length > 1) {
    throw new InputError(
      'invalid_space',
      'It has several columns, and none is plainly the classes. Give it a header that calls one "name", or write one class a line.',
    );
  }
  // What is left of a table that is ragged or damaged.
  if (lines.length > 2 && shareOf(lines, /,\S.*,\S/) > 0.75) return undefined;
  const isList = areNames(lines) && (standing === 'stated' || !couldBeLinks(lines));
  return isList ? { names: lines.map(unquoted) } : undefined;
}

/** The lines as a table, if each below any titles has the same number of cells and more than one. */
function cellsOf(lines: readonly string[], delimiter: string): Rows | undefined {
  if (lines.filter((line) => line.includes(delimiter)).length < lines.length / 2) return undefined;
  const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  let records: Rows;
  try {
    const options = { delimiter, relax_quotes: true, relax_column_count: true, trim: true };
    records = parse(lines.join('\n'), options);
  } catch {
    return undefined;
  }
  const rows = belowTitles(records.filter((cells) => cells.some(Boolean)));
  const width = rows[0]?.length;
  return width > 1 && rows.every((cells) => cells.length === width) ? rows : undefined;
}

/** "0: tench" or "tench 0". In "2 stars" and "level 2" the number is a part of the name. */
function numbered(
  lines: readonly string[],
  standing: Standing,
  hasColumns: boolean,
): ClassList | undefined {
  if (lines.some((line) => line.length > LONGEST_NAME)) return undefined;
  const forms = [
    /^(?<number>\d+)(?<gap>\s+-\s+|[.)]\s+|\s*[:,;]\s*|\s+)(?<name>\S.*)$/,
    /^(?<name>.*[^\s:,;=])(?<gap>\s*[:,;=]\s*|\s+)(?<number>\d+)$/,
  ];
  for (const form of forms) {
    const parts = lines
      .map((line) => form.exec(line)?.groups)
      .filter((found) => found !== undefined);
    if (parts.length < lines.length) continue;
    const numbers = parts.map(({ number }) => number);
    const names = parts.map(({ name }) => name.replace(/^(["'])(.*)\1,?$/, '$2'));
    const isSpaced = parts.every(({ gap }) => gap === ' ');
    const stems = new Set(names.map((name) => name.replace(/s$/, '')));
    if (isSpaced && stems.size <= lines.length / 2) continue;
    if (
      standing === 'guessed' &&
      (stems.size < 0.75 * lines.length || names.every((name) => /^\d+$/.test(name)))
    )
      continue;
    if (numbers.every((number, i) => Number(number) === i)) return { names };
    const isIndex =
      countsFrom(numbers) !== undefined ||
      !isSpaced ||
      (lines.length > 10 && Number(numbers[0]) <= 1);
    if (!isIndex || (hasColumns && /[\t,;|]/.test(names[0]))) continue;
    const list = classesInRows(
      names.map((name, i) => [numbers[i], name]),
      'stated',
      ['index', 'name'],
    );
    if (list?.ids || countsFrom(numbers) !== undefined) return list;
  }
  return undefined;
}

/** Not markup, settings, source code or prose. */
function areNames(lines: readonly string[]): boolean {
  return (
    !/^(?:<[?!]|<html|<\w+ \w+=|@prefix|---$|version https:\/\/git-lfs)/i.test(lines[0]) &&
    lines.every((line) => line.length <= LONGEST_NAME) &&
    shareOf(
      lines,
      /^[a-z_]+:(?:$|\s+[[{./~\d])|^- \S|\S\s*[,;{[]$|^\w+ = |<\/\w+>$|(?:\s\S+){8}[.!?]$/,
    ) < 0.5 &&
    shareOf(lines, /\t/) < 0.5
  );
}

/** Unless told that they are names, lines with separators or a steady number of words are left to the hierarchies. */
function couldBeLinks(lines: readonly string[]): boolean {
  const counts = lines.map((line) =>
    /^".*"$/.test(line) && !/" +"/.test(line) ? 1 : line.split(/\s+/).length,
  );
  const heads = new Set(lines.map((line) => line.split(', ')[0]));
  return (
    shareOf(lines, /[\t|;]|.>|,[^\s\d]|\d,\d+(?:$|,)|^[\w-]+:\s/) >= 1 / 3 ||
    (counts[0] > 1 &&
      counts.filter((count) => count === counts.at(-1)).length > 0.9 * lines.length) ||
    (shareOf(lines, /, /) > 0.5 && heads.size < 0.75 * lines.length)
  );
}
