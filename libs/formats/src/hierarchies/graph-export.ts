import { toNodeId, type HierarchyDefinition } from '@hedgeset/dag';
import { InputError, isRecord } from '@hedgeset/errors';
import type { HierarchyOptions } from './hierarchy-options';
import { directed, type Edge } from './sense';

type Fields = Record<string, unknown>;

/** graphology's export, or NetworkX's node-link data. */
export function fromGraphExport(
  json: Fields,
  options: HierarchyOptions,
): HierarchyDefinition | undefined {
  const links = json.edges ?? json.links;
  if (
    !Array.isArray(json.nodes) ||
    !Array.isArray(links) ||
    links.length === 0 ||
    !links.every(isRecord)
  )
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
    edges: directed(
      links.map(({ from, to, source = from, target = to }): Edge => [
        toNodeId(source, "An edge's source"),
        toNodeId(target, "An edge's target"),
      ]),
      options,
    ),
    names: Object.fromEntries(
      nodes.filter((node): node is [string, string] => typeof node[1] === 'string'),
    ),
  };
}
