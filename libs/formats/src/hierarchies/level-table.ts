import { looseSpelling } from '@hedgeset/dag';
import { InputError, quoteSome } from '@hedgeset/errors';
import type { TableRecord } from '../tables/delimited-text';
import { likeliestName, saysId, saysParent } from './field-names';
import { findHeader } from './find-header';
import type { HierarchyOptions } from './hierarchy-options';
import { fromPaths, pathsIn, shareWithListedParent, type Path } from './paths';
import type { Reading } from './reading';

const LEVEL = /^(?:l|lvl|level|tier|category) ?(\d+)$/;
const RANKS = ['kingdom', 'phylum', 'class', 'order', 'family', 'genus', 'species'];
const LEAST_RANKS = 3;

/** The columns that name a level, from the root down, wherever they stand. */
export function levelColumns(header: readonly string[]): { column: number; level: number }[] {
  const by = (levelOf: (name: string) => number): { column: number; level: number }[] =>
    header
      .map((name, column) => ({ column, level: levelOf(looseSpelling(name)) }))
      .filter(({ level }) => level >= 0)
      .sort((first, second) => first.level - second.level);
  const numbered = by((name) => Number(LEVEL.exec(name)?.[1]));
  const ranks = by((name) => RANKS.indexOf(name));
  return numbered.length > 1 ? numbered : ranks.length >= LEAST_RANKS ? ranks : [];
}

const areDistinct = (texts: readonly string[]): boolean =>
  texts.every(Boolean) && new Set(texts).size === texts.length;

/** Paths with the ids of another column, if there is one with an id for each. */
function withIds(
  form: string,
  paths: readonly Path[],
  header: readonly string[],
  rows: readonly TableRecord[],
  used: readonly number[],
  { idField }: HierarchyOptions,
): Reading {
  const isId = (name: string, at: number): boolean =>
    idField === undefined
      ? saysId(name) &&
        !saysParent(name) &&
        !used.includes(at) &&
        areDistinct(rows.map(({ cells }) => cells[at]))
      : name === idField;
  const id = areDistinct(paths.map(({ steps }) => steps.join('\n'))) ? header.findIndex(isId) : -1;
  return {
    form,
    definition: fromPaths(paths.map(({ steps }, row) => ({ steps, id: rows[row].cells[id] }))),
    unread: header.filter((name, at) => name && at !== id && !used.includes(at)),
  };
}

/** A table with a column for each level. Nothing if it has no such header. */
export function fromLevelTable(
  records: readonly TableRecord[],
  options: HierarchyOptions,
): Reading | undefined {
  const headerAt = findHeader(records, ({ cells }) => levelColumns(cells).length > 0);
  if (headerAt < 0) return undefined;
  const header = records[headerAt];
  // Below a row as full as itself, "L1,L2" is an edge between nodes that are named like levels.
  const filled = ({ cells }: TableRecord): number => cells.filter(Boolean).length;
  if (records.slice(0, headerAt).some((record) => filled(record) >= filled(header)))
    return undefined;
  const levels = levelColumns(header.cells);
  if (new Set(levels.map(({ level }) => level)).size < levels.length) {
    throw new InputError(
      'invalid_space',
      `Line ${header.line} has two columns for one level: ${quoteSome(header.cells)}. Keep one of them.`,
    );
  }
  const columns = levels.map(({ column }) => column);
  // Ranks that stop above the species leave it to the column of names.
  const stopsAbove = RANKS.slice(0, -1).includes(looseSpelling(header.cells[columns.at(-1)!]));
  const leaf = options.nameField ?? likeliestName(header.cells);
  if (stopsAbove && leaf !== undefined) columns.push(header.cells.indexOf(leaf));
  const rows = records.slice(headerAt + 1);
  const paths = rows.map(({ cells, line }) => {
    const names = columns.map((column) => cells[column] ?? '');
    const steps = names.slice(0, names.findLastIndex(Boolean) + 1);
    if (steps.length > 0 && steps.every((step) => step !== '' && !step.includes('>')))
      return { steps };
    throw new InputError(
      'invalid_space',
      `Line ${line} has the cells ${quoteSome(cells)}. Fill in every level above the last, with no ">" in a name.`,
    );
  });
  return withIds(
    'a table with a column for each level',
    paths,
    header.cells,
    rows,
    columns,
    options,
  );
}

/** A table in which one column holds whole paths. */
export function fromPathColumn(
  records: readonly TableRecord[],
  options: HierarchyOptions,
): Reading | undefined {
  for (const column of records[0].cells.keys()) {
    const paths =
      pathsIn(records.map(({ cells }) => cells[column] ?? '')) ??
      pathsIn(records.slice(1).map(({ cells }) => cells[column] ?? ''));
    if (paths === undefined) continue;
    const [top] = paths[0].steps;
    const isTitle =
      paths[0].steps.length === 1 && !paths.slice(1).some(({ steps }) => steps[0] === top);
    const hasHeader =
      paths.length < records.length ||
      (isTitle && !records[0].cells.some((cell) => /^\d+$/.test(cell)));
    const header = hasHeader
      ? records[0].cells
      : records[0].cells.map((_, at) => (at ? `column ${at + 1}` : 'id'));
    const rows = records.slice(hasHeader ? 1 : 0);
    return withIds(
      'a table with a column of paths',
      paths.slice(-rows.length),
      header,
      rows,
      [column],
      options,
    );
  }
  return undefined;
}

/** No header, and a row for every node with its path across the cells, perhaps after an id. */
export function fromPathRows(records: readonly TableRecord[]): Reading | undefined {
  for (const start of [0, 1]) {
    const paths = records.map(({ cells }) => ({
      steps: cells.slice(start, cells.findLastIndex(Boolean) + 1),
      id: start ? cells[0] : undefined,
    }));
    if (start && !areDistinct(records.map(({ cells }) => cells[0]))) return undefined;
    const areWhole = paths.every(({ steps }) => steps.length > 0 && steps.every(Boolean));
    if (
      areWhole &&
      paths.some(({ steps }) => steps.length > 2) &&
      shareWithListedParent(paths) === 1
    )
      return { form: 'one path a row', definition: fromPaths(paths) };
  }
  return undefined;
}
