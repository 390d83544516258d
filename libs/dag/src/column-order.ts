import { InputError, quote, quoteSome } from '@hedgeset/errors';
import { listedClasses, looseSpelling, severalCalled, type Classes } from './classes';
import { nodeGraphOf, hierarchy, nameOf, type HierarchySpace } from './hierarchy';

/** Every node, as if it were a class: what a header or a class list may name. */
export function nodeClasses(space: HierarchySpace): Classes {
  return listedClasses(nodeGraphOf(space).ids, (id) => nameOf(space, id));
}

/** The same hierarchy over these classes, given by id or by name, in this order. */
export function withClasses(space: HierarchySpace, classes: readonly string[]): HierarchySpace {
  const nodes = nodeClasses(space);
  const leaves = classes.map((text) => {
    const node = nodes.columnOfId(text) ?? nodes.columnOfName(text);
    if (node !== undefined) return nodes.idOf(node);
    const fault =
      severalCalled(nodes, text) ?? 'is not in the hierarchy. Add it there, or mend its spelling';
    throw new InputError('invalid_space', `The class ${quote(text)} ${fault}.`);
  });
  return hierarchy({ leaves, edges: space.edges, names: space.names });
}

/** Signs of a typing mistake that leave a hierarchy valid, but not what was meant. */
export function likelyTypos(space: HierarchySpace): string[] {
  const graph = nodeGraphOf(space);
  const { ids, numbers } = graph;
  const isClass = new Uint8Array(ids.length);
  for (const id of space.leaves) isClass[numbers.get(id)!] = 1;
  const idsWhere = (holds: (node: number) => boolean): string[] =>
    graph.nodesWhere(holds).map((node) => ids[node]);
  const strays = idsWhere((node) => !isClass[node] && graph.childCount(node) === 0);
  const loners =
    space.edges.length === 0 ? [] : idsWhere((node) => isClass[node] === 1 && graph.isAlone(node));
  const warnings: string[] = [];
  if (strays.length > 0 && loners.length > 0) {
    warnings.push(
      `No edge touches the classes ${quoteSome(loners)}, while ${quoteSome(strays)} end edges but are not classes. Check their spelling.`,
    );
  }
  // A group is often named after its main class, so only an inner node's twin without parents is suspect.
  const suspects = new Set([
    ...strays,
    ...idsWhere((node) => !isClass[node] && graph.isRoot(node)),
  ]);
  const spellings = new Set([...suspects].map(looseSpelling));
  const seen = new Map<string, string>();
  for (const id of ids) {
    const spelling = looseSpelling(id);
    if (!spellings.has(spelling)) continue;
    const other = seen.get(spelling);
    if (other !== undefined && (suspects.has(id) || suspects.has(other)))
      return [
        ...warnings,
        `The hierarchy has both ${quote(other)} and ${quote(id)}, as separate nodes. Check their spelling.`,
      ];
    seen.set(spelling, id);
  }
  return warnings;
}
