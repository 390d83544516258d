import { InputError, quoteSome } from '@hedgeset/errors';
import type { TableRecord } from '../tables/delimited-text';
import { fromBareEdges, fromChildRows, fromNamedEdges, namesBothEnds } from './edge-table';
import { namedFields, requireFields } from './field-names';
import { findHeader, MOST_LEADING_ROWS } from './find-header';
import type { HierarchyOptions } from './hierarchy-options';
import { fromLevelTable, fromPathColumn, fromPathRows, levelColumns } from './level-table';
import { chooseLink, linksAmong, refuseUnreadLink, type Field, type Link } from './links';
import { fromCodes, fromLink } from './node-list';
import type { Reading } from './reading';

/** Every pair of columns is tried as a link, so a wide table must say which to use. */
const MOST_COLUMNS = 100;

/** The table's columns, if its header is this row; -1 for none. */
interface Layout {
  readonly headerAt: number;
  readonly fields: Field[];
  readonly links: Link[];
}

/** A header is fuller than the titles above it, and its names do not come again in their own columns. */
function layoutsOf(records: readonly TableRecord[], options: HierarchyOptions): Layout[] {
  const filled = records
    .slice(0, MOST_LEADING_ROWS)
    .map(({ cells }) => cells.filter(Boolean).length);
  const headers = [...filled.keys()].filter((at) =>
    filled.slice(0, at).every((count) => count < filled[at]),
  );
  const width = records.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const named = namedFields(options);
  return [-1, ...headers].flatMap((headerAt) => {
    const header =
      records[headerAt]?.cells ?? Array.from({ length: width }, (_, at) => `column ${at + 1}`);
    const rows = records.slice(headerAt + 1);
    if (rows.length === 0 || !named.every((name) => header.includes(name))) return [];
    const levels = levelColumns(header).map(({ column }) => column);
    const fields = [...header.entries()]
      .filter(([at, name]) => named.includes(name) || (at < MOST_COLUMNS && !levels.includes(at)))
      .map(([at, name]) => ({
        name,
        values: rows.map(({ cells }) => (cells[at] ? [cells[at]] : [])),
      }));
    const isData = ({ id, field }: Link): boolean =>
      !field.name ||
      [id, field].some(({ values }) =>
        values.some(([value]) => value === id.name || value === field.name),
      );
    const links = linksAmong(fields, options).filter((link) => link.pointsTo ?? !isData(link));
    return [{ headerAt, fields, links }];
  });
}

function fromLinkedRows(
  records: readonly TableRecord[],
  layouts: readonly Layout[],
  options: HierarchyOptions,
): Reading | undefined {
  const isNamed = ({ links }: Layout): number => Number(links.some(({ pointsTo }) => pointsTo));
  for (const { headerAt, fields, links } of layouts.toSorted((a, b) => isNamed(b) - isNamed(a))) {
    const header = records[headerAt]?.cells ?? [];
    const levels = levelColumns(header).map(({ column }) => header[column]);
    // Two columns are edges, unless a header stands over rows that list the root as well.
    const arePairs = fields.length + levels.length === 2;
    const usable = links.filter(
      ({ pointsTo, ends }) => !arePairs || pointsTo || (headerAt >= 0 && ends > 0),
    );
    const link = chooseLink(usable, options);
    if (link === undefined) continue;
    const reading = fromLink(fields, link, options);
    if (levels.length === 0) return reading;
    // With no column of names, the levels give them.
    return reading.definition.names
      ? { ...reading, unread: [...reading.unread!, ...levels] }
      : undefined;
  }
  return undefined;
}

/** The forms that carry their own evidence, so that no list of classes passes for one. */
export function hierarchyInTable(
  records: readonly TableRecord[],
  options: HierarchyOptions,
): Reading | undefined {
  if (records.length === 0) return undefined;
  const layouts = layoutsOf(records, options);
  if (layouts.length === 0) requireFields(records[0].cells, options);
  const isChosen = (options.parentField ?? options.childrenField) !== undefined;
  const areEdges =
    findHeader(records, namesBothEnds) >= 0 || (options.parentField && options.childrenField);
  const reading =
    (areEdges ? undefined : fromLinkedRows(records, layouts, options)) ??
    (isChosen ? undefined : fromLevelTable(records, options));
  if (reading) return reading;
  const edges = fromNamedEdges(records, options);
  const links = layouts.flatMap((layout) => (layout.fields.length > 2 ? layout.links : []));
  if (edges) {
    if (!areEdges && !isChosen)
      refuseUnreadLink(
        links.filter(({ id, pointsTo }) => pointsTo && edges.unread?.includes(id.name)),
      );
    return edges;
  }
  const other =
    fromPathRows(records) ??
    fromPathColumn(records, options) ??
    layouts.reduce<Reading | undefined>(
      (found, { fields }) => found ?? fromCodes(fields, options),
      undefined,
    );
  if (other) return other;
  const arePairs = records.every(({ cells }) => cells.findLastIndex(Boolean) < 2);
  return arePairs ? undefined : fromChildRows(records);
}

/** The last resort for a table: bare edges that make sense, or a refusal that says what was seen. */
export function edgesInTable(records: readonly TableRecord[], options: HierarchyOptions): Reading {
  const reading = fromBareEdges(records, options);
  if (reading) return reading;
  refuseUnreadLink(
    layoutsOf(records, options)
      .toReversed()
      .flatMap(({ links }) => links),
  );
  throw new InputError(
    'invalid_space',
    `No column holds the ids of other rows; the first row is ${quoteSome(records[0].cells, 8)}. Name the columns with --id-field and --parent-field, or head a column for each level "level1", "level2" and so on. For a list of classes, give flat:FILE.`,
  );
}
