import { InputError, locate, quote } from '@hedgeset/errors';
import { spaceFromJSON, type ColumnOrder, type Space } from '@hedgeset/kinds';
import { nameOfSource, type Source } from '../bytes/source';
import { readWholeText } from '../bytes/text';
import { parseJsonOfNames } from '../json/parse-json';
import { readContents } from '../read-contents';
import type { ReadOptions } from '../read-options';
import { classesInJson } from './class-json';
import {
  belowTitles,
  classesInRows,
  type ClassList,
  type Rows,
  type Standing,
} from './class-table';
import { classesInLines, classesInNotation, linesOf } from './class-text';

/** A file that the user has called a list of classes. */
export async function readClassList(
  source: Source,
  { encoding, onNote }: ReadOptions,
): Promise<ClassList> {
  const unsupported = (): never => {
    throw new InputError(
      'invalid_space',
      `${nameOfSource(source)} is not a list of classes. Write one a line, in the order of the score columns, or give YAML or JSON that lists them under "names".`,
    );
  };
  const found = (read: () => ClassList | undefined): ClassList => {
    let list: ClassList | undefined;
    try {
      list = read();
    } catch (error) {
      throw locate(error, nameOfSource(source));
    }
    if (list?.unread?.length) onNote?.('Not read', list.unread.join(', '));
    return list ?? unsupported();
  };
  const lists = readContents<ClassList>(
    source,
    { encoding },
    {
      async *text(bytes) {
        const text = await readWholeText(bytes, encoding);
        yield found(
          () => classesInNotation(text, 'stated') ?? classesInLines(linesOf(text), 'stated'),
        );
      },
      async *json(bytes) {
        const text = await readWholeText(bytes, encoding);
        const printed = isPythonDict(text) && found(() => classesInNotation(text, 'stated'));
        const json = printed || parseJsonOfNames(text, bytes.name);
        yield printed || found(() => classesInJson(json, 'stated'));
      },
      async *matrix({ rows }) {
        const names: string[] = [];
        for await (const row of rows) names.push(row.length === 1 ? String(row[0]) : unsupported());
        yield { names };
      },
      async *table(records) {
        const rows: (readonly string[])[] = [];
        for await (const { cells } of records) rows.push(cells);
        yield found(() => classesInTable(rows, 'stated'));
      },
      arrays: unsupported,
      objects: unsupported,
    },
  );
  for await (const list of lists) return list;
  return unsupported();
}

/** It starts as JSON does. */
export function isPythonDict(text: string): boolean {
  return /^\s*\{\s*(?:'|\d+\s*:)/.test(text);
}

/** A workbook's or a Parquet file's rows. */
export function classesInTable(rows: Rows, standing: Standing): ClassList | undefined {
  return rows.every((cells) => cells.findLastIndex(Boolean) === 0)
    ? classesInLines(
        rows.map(([cell]) => cell),
        standing,
      )
    : classesInRows(belowTitles(rows), standing);
}

/** A hierarchy may know the list's classes by their codes or by their names. */
export function inOrderOf(list: ClassList, order: ColumnOrder): Space {
  const nodes = order.candidates;
  if (!nodes) return flatSpaceOf(list);
  const nodeOf = (text: string): number | undefined =>
    nodes.columnOfId(text) ?? nodes.columnOfName(text);
  const { names, ids = names } = list;
  // Two files may number the same names differently.
  const agrees = (id: string, i: number): boolean =>
    (nodeOf(names[i]) ?? nodeOf(id)) === nodeOf(id);
  const areKnown = ids.some((id) => nodeOf(id) !== undefined) && ids.every(agrees);
  return order.withClasses(areKnown ? ids : names) as Space;
}

/** The list as a space of its own. A repeated name takes its column's position, as in "crane #134". */
export function flatSpaceOf({ names, ids }: ClassList): Space {
  if (ids) {
    const named = Object.fromEntries(ids.map((id, column) => [id, names[column]]));
    return spaceFromJSON({ kind: 'flat', leaves: ids, names: named });
  }
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const repeated = [...counts.keys()].filter((name) => counts.get(name)! > 1);
  if (repeated.length > counts.size / 2) {
    throw new InputError(
      'invalid_space',
      `Most names, such as ${quote(repeated[0])}, are listed twice or more, as the labels of rows are. List each class once, in the order of the score columns.`,
    );
  }
  const leaves = names.map((name, column) =>
    name && counts.get(name)! > 1 ? `${name} #${column}` : name,
  );
  return spaceFromJSON({ kind: 'flat', leaves });
}
