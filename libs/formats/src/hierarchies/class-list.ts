import { InputError, isRecord, quote } from '@hedgeset/errors';
import { nameOfSource, type Source } from '../bytes/source';
import { readWholeText } from '../bytes/text';
import { parseJsonOfNames } from '../json/parse-json';
import { readContents } from '../read-contents';
import type { ReadOptions } from '../read-options';
import { cellText } from '../tables/cells';

export const SYNSET = /(?<![a-z\d])n\d{8}(?!\d)/;

/** Trimmed, without blank lines. */
export function linesOf(text: string): string[] {
  return text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean);
}

/** The classes in column order: one a line, a JSON list, a map by position, or a NumPy array. */
export async function readClassList(source: Source, { encoding }: ReadOptions): Promise<string[]> {
  const unsupported = (): never => {
    throw new InputError(
      'invalid_space',
      `${nameOfSource(source)} is not a list of classes. Write one a line, in the order of the score columns.`,
    );
  };
  const classes: string[] = [];
  const entries = readContents<string>(
    source,
    { encoding },
    {
      async *text(bytes) {
        yield* classesInLines(linesOf(await readWholeText(bytes, encoding)));
      },
      async *json(bytes) {
        yield* (
          classesInJson(parseJsonOfNames(await readWholeText(bytes, encoding), bytes.name)) ??
          unsupported()
        );
      },
      async *matrix({ rows }) {
        for await (const row of rows) yield row.length === 1 ? String(row[0]) : unsupported();
      },
      arrays: unsupported,
      table: unsupported,
      objects: unsupported,
    },
  );
  for await (const entry of entries) classes.push(entry);
  return classes;
}

export function classesInLines(lines: readonly string[]): string[] {
  const entries = lines.slice(
    /^"?(?:class(?:es)?|labels?|names?)"?$/i.test(lines[0] ?? '') ? 1 : 0,
  );
  if (entries.every((line) => SYNSET.test(line)))
    return entries.map((line) => SYNSET.exec(line)![0]);
  // "0: tench" or "0,tench", where the numbers only count the lines.
  const counted = entries.map((line) => /^(\d+)[:,;\s]\s*(\S.*)/.exec(line));
  const areCounted = counted.every((parts, i) => parts !== null && Number(parts[1]) === i);
  return entries.map((line, i) => (areCounted ? counted[i]![2] : line).replace(/^"(.*)"$/, '$1'));
}

/** A list; Keras's {"0": ["n01440764", "tench"]}; or a Hugging Face configuration's "id2label". */
export function classesInJson(json: unknown): string[] | undefined {
  const list = isRecord(json) && isRecord(json.id2label) ? json.id2label : json;
  if (Array.isArray(list))
    return list.every((item) => typeof item !== 'object') ? list.map(cellText) : undefined;
  if (!isRecord(list) || !Object.keys(list).every((key, position) => key === String(position)))
    return undefined;
  const entries = Object.values(list).map((entry): unknown =>
    Array.isArray(entry) &&
    entry.length === 2 &&
    SYNSET.test(quote(entry[0])) &&
    !SYNSET.test(quote(entry[1]))
      ? entry[0]
      : entry,
  );
  return entries.length > 0 && entries.every((entry) => typeof entry === 'string')
    ? entries
    : undefined;
}
