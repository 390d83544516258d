import { looseSpelling } from '@hedgeset/dag';
import { InputError, quote, quoteSome } from '@hedgeset/errors';
import type { TableRecord } from '../tables/delimited-text';
import { saysChildren, saysParent } from './field-names';
import { findHeader } from './find-header';
import type { HierarchyOptions } from './hierarchy-options';
import { NO_PARENT } from './links';
import type { Reading } from './reading';
import { directed, refuseLoosePairs, shapeOf, type Edge } from './sense';

const PARENT = /^(?:parent|hypernym|superclass|broader|source|from)(?: ?(?:id|name))?$/;
const CHILD = /^(?:child|hyponym|subclass|narrower|target|to)(?: ?(?:id|name))?$/;
const NODE = /^(?:id|node|class|category|name|label)(?: ?id)?$/;
// These say where an edge starts, but not whether that is the parent.
const START = /^(?:source|from)/;

const isEdge = ([parent, child]: Edge): boolean =>
  !NO_PARENT.test(parent) && child !== '' && parent !== child;

export const namesBothEnds = ({ cells }: TableRecord): boolean =>
  [PARENT, CHILD].every((end) => cells.some((cell) => end.test(looseSpelling(cell))));

/** The columns of the parent and the child, if this is a header that names them. */
function endsIn(
  cells: readonly string[],
  { parentField, childrenField, idField }: HierarchyOptions,
): [number, number] | undefined {
  const header = cells.map(looseSpelling);
  const find = (...patterns: RegExp[]): number =>
    patterns
      .map((pattern) => header.findIndex((name) => pattern.test(name)))
      .find((at) => at >= 0) ?? -1;
  const [upper, lower] =
    childrenField === undefined ? [parentField, idField] : [parentField ?? idField, childrenField];
  let child = lower === undefined ? find(CHILD, /^id$/, /^code$/, NODE) : cells.indexOf(lower);
  let parent =
    upper === undefined
      ? find(/id$/.test(header[child]) ? /^parent ?id$/ : PARENT, PARENT)
      : cells.indexOf(upper);
  if (cells.length === 2 && upper !== undefined && lower === undefined && parent >= 0)
    child = 1 - parent;
  if (cells.length === 2 && upper === undefined && childrenField !== undefined && child >= 0)
    parent = 1 - child;
  return parent >= 0 && child >= 0 && parent !== child ? [parent, child] : undefined;
}

/** One edge a row, under a header that names its ends. An empty parent marks a root. */
export function fromNamedEdges(
  records: readonly TableRecord[],
  options: HierarchyOptions,
): Reading | undefined {
  let headerAt = findHeader(records, ({ cells }) => endsIn(cells, options) !== undefined);
  let ends = headerAt < 0 ? undefined : endsIn(records[headerAt].cells, options);
  if (ends === undefined) {
    // Such as "fine_label,coarse_label". Unlike a node, a column's name does not come again.
    const { cells } = records[(headerAt = 0)];
    const [parent, child] = [cells.findIndex(saysParent), cells.findIndex(saysChildren)];
    const comesAgain = records
      .slice(1)
      .some((row) => row.cells.some((cell) => cells.includes(cell)));
    if (cells.length !== 2 || parent === child || comesAgain) return undefined;
    ends = parent >= 0 ? [parent, 1 - parent] : [1 - child, child];
  }
  const [parent, child] = ends;
  const header = records[headerAt].cells;
  const name = header.findIndex((cell) =>
    options.nameField === undefined
      ? /^(?:name|label)$/.test(looseSpelling(cell))
      : cell === options.nameField,
  );
  const rows = records.slice(headerAt + 1);
  const gap = rows.find(({ cells }) => !cells[child]);
  if (gap)
    throw new InputError(
      'invalid_space',
      `Line ${gap.line} has the cells ${quoteSome(gap.cells)}. Fill in ${quote(header[child])}.`,
    );
  const edges = rows.map(({ cells }): Edge => [cells[parent] ?? '', cells[child]]).filter(isEdge);
  const isUndirected =
    options.parentField === undefined && START.test(looseSpelling(header[parent]));
  return {
    form: 'a table of parents and children',
    definition: {
      nodes: rows.map(({ cells }) => cells[child]),
      edges: isUndirected ? directed(edges, options) : edges,
      ...(name >= 0 &&
        !ends.includes(name) && {
          names: Object.fromEntries(
            rows.map(({ cells }) => [cells[child], cells[name] || cells[child]]),
          ),
        }),
    },
    unread: header.filter((cell, at) => cell && at !== name && !ends.includes(at)),
  };
}

/** Two columns and no header. Nothing if a row has more. */
export function fromBareEdges(
  records: readonly TableRecord[],
  options: HierarchyOptions,
): Reading | undefined {
  if (records.some(({ cells }) => cells.length < 2 || cells.findLastIndex(Boolean) > 1))
    return undefined;
  const rows = records.map(({ cells }): Edge => [cells[0], cells[1]]);
  const edges = rows.filter((row) => isEdge(row) && !NO_PARENT.test(row[1]));
  if (options.edgeDirection === undefined) refuseLoosePairs(edges);
  const { pairs, inner } = shapeOf(edges);
  const isWord = (cell: string): boolean =>
    /^(?:class|category|label|name|id|code|group|type|node)(?: |$)/.test(looseSpelling(cell));
  const standsApart = edges.length > 1 && pairs[0] === rows[0];
  if (
    standsApart &&
    options.edgeDirection === undefined &&
    (rows[0].every(isWord) || (pairs.length === 1 && (inner > 0 || rows[0].some(isWord))))
  ) {
    throw new InputError(
      'ambiguous_input',
      `The first row, ${quoteSome(rows[0])}, joins no other, so it may be a header. If it is, name the parents' column with --parent-field. If it is an edge, add the header "parent" and "child".`,
    );
  }
  const nodes = rows.map((row) => row.findLast((cell) => !NO_PARENT.test(cell)) ?? row[1]);
  return {
    form: 'a table of parents and children',
    definition: { nodes, edges: directed(edges, options) },
  };
}

/** A parent and then all its children on each row. The rows must join into one tree. */
export function fromChildRows(records: readonly TableRecord[]): Reading | undefined {
  const rows = records.map(({ cells }) => cells.filter(Boolean));
  const edges = rows.flatMap(([parent, ...children]) =>
    children.map((child): Edge => [parent, child]),
  );
  const { roots, inner, isForest } = shapeOf(edges);
  const parents = rows.map(([parent]) => parent);
  if (roots !== 1 || inner === 0 || !isForest || new Set(parents).size < rows.length)
    return undefined;
  return { form: 'a parent and its children on each row', definition: { nodes: parents, edges } };
}
