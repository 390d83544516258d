import { InputError, isRecord, quoteSome } from '@hedgeset/errors';
import { fromNamedEdges, namesBothEnds } from './edge-table';
import { namedFields, saysChildren } from './field-names';
import { fromGraphExport } from './graph-export';
import type { HierarchyOptions } from './hierarchy-options';
import { fromLevelTable } from './level-table';
import { chooseLink, linksAmong, refuseUnreadLink, type Field } from './links';
import { fromNested } from './nested-json';
import { fromCodes, fromLink } from './node-list';
import type { Reading } from './reading';
import { directed, refuseLoosePairs, type Edge } from './sense';

type Fields = Record<string, unknown>;

const MOST_KEYS = 100;
const isScalar = (value: unknown): boolean =>
  ['string', 'number', 'bigint'].includes(typeof value) && value !== '';
const holdsObjects = (value: unknown): boolean => [value].flat().some(isRecord);

/** A list of objects, or a map from ids to objects, that has no nodes nested in it. */
function rowsIn(json: unknown): Fields[] | undefined {
  if (!Array.isArray(json) && !isRecord(json)) return undefined;
  const rows: unknown[] = Object.values(json);
  if (rows.length === 0 || !rows.every(isRecord)) return undefined;
  const isNested = (row: Fields): boolean =>
    Object.keys(row).some(
      (key) =>
        holdsObjects(row[key]) &&
        (saysChildren(key) ||
          [row[key]]
            .flat()
            .some((inner) => isRecord(inner) && Object.keys(inner).every((name) => name in row))),
    );
  if (rows.some(isNested)) return undefined;
  if (Array.isArray(json)) return rows;
  // The keys of nested maps are nodes, and no two share them.
  const sharesKey = Object.keys(rows.at(-1)!).some(
    (key) =>
      rows.filter((row) => key in row).length > rows.length / 2 &&
      rows.some((row) => isScalar(row[key])),
  );
  return sharesKey ? Object.keys(json).map((key, at) => ({ key, ...rows[at] })) : undefined;
}

function fieldsOf(rows: readonly Fields[]): Field[] {
  return [...new Set(rows.flatMap(Object.keys))].slice(0, MOST_KEYS).map((name) => ({
    name,
    values: rows.map((row) =>
      [row[name]]
        .flat()
        .map((value) => (isRecord(value) ? value.id : value))
        .filter(isScalar)
        .map(String),
    ),
  }));
}

function fromRows(fields: readonly Field[], options: HierarchyOptions): Reading | undefined {
  const header = { cells: fields.map(({ name }) => name), line: 0 };
  if (fields.length === 0 || !namedFields(options).every((name) => header.cells.includes(name)))
    return undefined;
  const rows = fields[0].values.map((_, row) => ({
    cells: fields.map(({ values }) => values[row][0] ?? ''),
    line: row + 1,
  }));
  const isTable = fields.every(({ values }) => values.every(({ length }) => length < 2));
  if (isTable && namesBothEnds(header)) return fromNamedEdges([header, ...rows], options);
  const links = linksAmong(fields, options);
  const link = chooseLink(links, options);
  if (link) return fromLink(fields, link, options);
  const reading = fromLevelTable([header, ...rows], options) ?? fromCodes(fields, options);
  if (reading) return reading;
  const edges =
    isTable && fields.length > 1 ? fromNamedEdges([header, ...rows], options) : undefined;
  if (edges?.definition.edges.length) return edges;
  refuseUnreadLink(links.filter(({ pointsTo }) => pointsTo !== 'children'));
  return undefined;
}

/** The forms that carry their own evidence: an exported graph, or objects that link to each other. */
export function hierarchyInJson(json: unknown, options: HierarchyOptions): Reading | undefined {
  const graph = isRecord(json) && fromGraphExport(json, options);
  if (graph) return { form: 'an exported graph', definition: graph };
  // The rows may stand under one key, beside a title or a version.
  const inner = isRecord(json) ? Object.keys(json).filter((key) => holdsObjects(json[key])) : [];
  const isWrapped = isRecord(json) && inner.length === 1 && !saysChildren(inner[0]);
  const rows = rowsIn(json) ?? (isWrapped ? rowsIn(json[inner[0]]) : undefined);
  return rows && fromRows(fieldsOf(rows), options);
}

/** The last resort for JSON: pairs or nesting that make sense, or a refusal that says what was seen. */
export function nestingInJson(json: unknown, options: HierarchyOptions): Reading {
  const entries: unknown[] =
    isRecord(json) && options.edgeDirection ? Object.entries(json) : [json].flat();
  if (
    entries.length > 0 &&
    entries.every(
      (pair): pair is [string | number, string | number | null] =>
        Array.isArray(pair) &&
        pair.length === 2 &&
        isScalar(pair[0]) &&
        (pair[1] === null || isScalar(pair[1])),
    )
  ) {
    const edges = entries.flatMap(([from, to]): Edge[] =>
      to === null ? [] : [[String(from), String(to)]],
    );
    if (options.edgeDirection === undefined) refuseLoosePairs(edges);
    return {
      form: 'pairs of a parent and a child',
      definition: { nodes: entries.map(([from]) => String(from)), edges: directed(edges, options) },
    };
  }
  const reading = fromNested(json, options);
  const { edges } = reading.definition;
  if (edges.length === 0 && reading.unread?.length) {
    throw new InputError(
      'invalid_space',
      `No node is linked to another, and ${quoteSome(reading.unread)} went unread. Name the link with --parent-field or --children-field. For a list of classes, give flat:FILE.`,
    );
  }
  // A map of lists may give each node's parents.
  const isMapOfLists =
    isRecord(json) &&
    Object.values(json).every((list) => Array.isArray(list) && !holdsObjects(list));
  return isMapOfLists
    ? {
        ...reading,
        definition: { ...reading.definition, edges: directed(edges as Edge[], options) },
      }
    : reading;
}
