import { looseSpelling, type HierarchyDefinition } from '@hedgeset/dag';
import { InputError, quoteSome } from '@hedgeset/errors';
import type { TableRecord } from '../tables/delimited-text';
import { findHeader } from './find-header';

/** The [Term] stanzas of an OBO ontology, joined by `is_a`. Obsolete terms are left out. */
export function fromObo(lines: readonly string[]): HierarchyDefinition {
  const terms: { id?: string; name?: string; parents: string[]; isObsolete?: boolean }[] = [];
  let term: (typeof terms)[number] | undefined;
  for (const line of lines) {
    if (line.startsWith('[')) {
      term = line === '[Term]' ? { parents: [] } : undefined;
      if (term) terms.push(term);
    }
    const [, tag, rest] = /^(\w+):\s*(.*)/.exec(line) ?? [];
    if (term === undefined || tag === undefined) continue;
    // "!" starts a comment and "{" a modifier, unless escaped.
    const value = rest
      .replace(/\s(?:!|\{[^{}]*\}\s*(?:!|$)).*/, '')
      .replace(/\\(.)/g, '$1')
      .trim();
    if (tag === 'id' || tag === 'name') term[tag] = value;
    else if (tag === 'is_a') term.parents.push(value);
    else if (tag === 'is_obsolete') term.isObsolete = value === 'true';
  }
  const live = terms.filter(({ isObsolete }) => !isObsolete);
  return {
    nodes: live.map(({ id }) => id!),
    edges: live.flatMap(({ id, parents }) => parents.map((parent) => [parent, id!])),
    names: Object.fromEntries(live.flatMap(({ id, name }) => (id && name ? [[id, name]] : []))),
  };
}

/**
 * One path a line, such as "Animals > Pets > Dog", perhaps after a number and a dash. A node's id is
 * its number; else its own name; else, where two places share that name, its whole path.
 */
export function fromPaths(lines: readonly string[]): HierarchyDefinition {
  const nodes = new Map<string, { name: string; parent?: string; number?: string }>();
  const areNumbered = lines.every((line) => /^\d+ - /.test(line));
  for (const line of lines) {
    const [, number, text = line] = (areNumbered && /^(\d+) - (.*)/.exec(line)) || [];
    let path: string | undefined;
    for (const name of text.split('>').map((step) => step.trim())) {
      const parent = path;
      path = parent === undefined ? name : `${parent} > ${name}`;
      if (!nodes.has(path)) nodes.set(path, { name, parent });
    }
    nodes.get(path!)!.number = number;
  }
  const uses = new Map<string, number>();
  for (const { name } of nodes.values()) uses.set(name, (uses.get(name) ?? 0) + 1);
  const idOf = (path: string): string => {
    const { name, number } = nodes.get(path)!;
    return number ?? (uses.get(name) === 1 ? name : path);
  };
  const all = [...nodes].map(([path, node]) => ({ ...node, id: idOf(path) }));
  const renamed = all.filter(({ id, name }) => id !== name);
  return {
    nodes: all.map(({ id }) => id),
    edges: all.flatMap(({ id, parent }) => (parent === undefined ? [] : [[idOf(parent), id]])),
    ...(renamed.length > 0 && {
      names: Object.fromEntries(renamed.map(({ id, name }) => [id, name])),
    }),
  };
}

const PARENT = /^(?:parent|hypernym|superclass|broader|source|from)(?: ?(?:id|name))?$/;
const CHILD = /^(?:child|hyponym|subclass|narrower|target|to)(?: ?(?:id|name))?$/;
const NODE = /^(?:id|node|class|category|name|label)(?: ?id)?$/;

/** One edge a row. Without a header that says otherwise, the parent comes first. An empty parent marks a root. */
export function fromEdgeTable(records: readonly TableRecord[]): HierarchyDefinition {
  const headerAt = findHeader(
    records,
    ({ cells }) => cells.length > 1 && cells.some((cell) => PARENT.test(looseSpelling(cell))),
  );
  const header = records[headerAt]?.cells.map(looseSpelling) ?? [];
  const find = (...patterns: RegExp[]): number =>
    patterns
      .map((pattern) => header.findIndex((name) => pattern.test(name)))
      .find((at) => at >= 0) ?? -1;
  const hasHeader = headerAt >= 0 && find(CHILD, NODE) >= 0;
  const [parent, child, name] = hasHeader
    ? [
        find(/id$/.test(header[find(CHILD, /^id$/, NODE)]) ? /^parent ?id$/ : PARENT, PARENT),
        find(CHILD, /^id$/, NODE),
        find(/^(?:name|label)$/),
      ]
    : [0, 1, -1];
  const rows = records.slice(hasHeader ? headerAt + 1 : 0);
  for (const { cells, line } of rows) {
    if (cells[child] && (hasHeader || cells.findLastIndex(Boolean) === 1)) continue;
    throw new InputError(
      'invalid_space',
      `Line ${line} has the cells ${quoteSome(cells)}. Give a parent and a child, under a header that calls them "parent" and "child".`,
    );
  }
  return {
    nodes: rows.map(({ cells }) => cells[child]),
    edges: rows.flatMap(({ cells }) =>
      /^(?:|null|NULL|NA|None)$/.test(cells[parent] ?? '') ? [] : [[cells[parent], cells[child]]],
    ),
    ...(name >= 0 &&
      name !== child && {
        names: Object.fromEntries(
          rows.map(({ cells }) => [cells[child], cells[name] || cells[child]]),
        ),
      }),
  };
}
