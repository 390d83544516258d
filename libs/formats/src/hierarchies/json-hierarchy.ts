import { DEEPEST_HIERARCHY, toNodeId, type HierarchyDefinition } from '@hedgeset/dag';
import { InputError, isRecord, quote } from '@hedgeset/errors';

type Fields = Record<string, unknown>;

/** graphology's export, or NetworkX's node-link data. Edges run from parent to child. */
export function fromGraphExport(json: Fields): HierarchyDefinition | undefined {
  const links = json.edges ?? json.links;
  if (!Array.isArray(json.nodes) || !Array.isArray(links) || !links.every(isRecord))
    return undefined;
  if (
    (isRecord(json.options) && json.options.type === 'undirected') ||
    json.directed === false ||
    links.some((link) => link.undirected)
  ) {
    throw new InputError(
      'invalid_space',
      'The graph is undirected, so it does not say which nodes are parents. Export a directed one.',
    );
  }
  const nodes = json.nodes.filter(isRecord).map((node) => {
    const { name, label } = isRecord(node.attributes) ? node.attributes : node;
    return [toNodeId(node.key ?? node.id, 'A node'), name ?? label] as const;
  });
  return {
    leaves: isRecord(json.attributes)
      ? (json.attributes.leaves as string[] | undefined)
      : undefined,
    nodes: nodes.map(([id]) => id),
    edges: links.map(({ source, target }) => [source, target] as string[]),
    names: Object.fromEntries(
      nodes.filter((node): node is [string, string] => typeof node[1] === 'string'),
    ),
  };
}

/** `{name, children}` objects, nested maps, or a map from each parent to its children. A repeated id is one node. */
export function fromNested(json: unknown): HierarchyDefinition {
  const edges: string[][] = [];
  const nodes: string[] = [];
  const names: [string, string][] = [];
  const add = (value: unknown, parent: string | undefined): string => {
    const id = toNodeId(value, parent === undefined ? 'A root' : `A child of ${quote(parent)}`);
    nodes.push(id);
    if (parent !== undefined) edges.push([parent, id]);
    return id;
  };
  const visit = (value: unknown, parent: string | undefined, depth: number): void => {
    if (depth > 2 * DEEPEST_HIERARCHY + 2)
      throw new InputError(
        'limit_exceeded',
        `The hierarchy is more than ${DEEPEST_HIERARCHY} levels deep.`,
      );
    if (value === null || value === undefined) return;
    if (Array.isArray(value)) return value.forEach((item) => visit(item, parent, depth + 1));
    if (!isRecord(value)) return void add(value, parent);
    const own = [value.id, value.name, value.label].find(
      (field) => typeof field === 'string' || typeof field === 'number',
    );
    if (own !== undefined) {
      const id = add(own, parent);
      const name = value.name ?? value.label;
      if (typeof name === 'string' && name !== id) names.push([id, name]);
      const lists = Object.keys(value).filter(
        (field) => Array.isArray(value[field]) && value[field].some(isRecord),
      );
      return visit(
        value.children ?? (lists.length === 1 ? value[lists[0]] : undefined),
        id,
        depth + 1,
      );
    }
    for (const [key, below] of Object.entries(value)) {
      if (typeof below !== 'object') {
        throw new InputError(
          'ambiguous_input',
          `${quote(key)} maps to ${quote(below)}, which could be its parent or its child. Map each parent to a list of its children.`,
        );
      }
      visit(below, add(key, parent), depth + 2);
    }
  };
  visit(json, undefined, 0);
  return { nodes, edges, ...(names.length > 0 && { names: Object.fromEntries(names) }) };
}
