import { InputError, quote, quoteSome } from '@hedgeset/errors';
import { listedClasses, looseSpelling, severalCalled, type Classes } from './classes';
import { graphKey, graphOf, hierarchy, nameOf, type HierarchySpace } from './hierarchy';

const idsOf = (space: HierarchySpace): string[] => graphOf(space).mapNodes((_key, { id }) => id);

/** Every node, as if it were a class: what a header or a class list may name. */
export function nodeClasses(space: HierarchySpace): Classes {
  return listedClasses(idsOf(space), (id) => nameOf(space, id));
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
  const graph = graphOf(space);
  const classes = new Set(space.leaves);
  const ids = idsOf(space);
  const strays = ids.filter((id) => !classes.has(id) && graph.outDegree(graphKey(id)) === 0);
  const loners =
    space.edges.length === 0 ? [] : space.leaves.filter((id) => graph.degree(graphKey(id)) === 0);
  const warnings: string[] = [];
  if (strays.length > 0 && loners.length > 0) {
    warnings.push(
      `No edge touches the classes ${quoteSome(loners)}, while ${quoteSome(strays)} end edges but are not classes. Check their spelling.`,
    );
  }
  const seen = new Map<string, string>();
  for (const id of ids) {
    const other = seen.get(looseSpelling(id));
    // A group is often named after its main class, so only an inner node's twin without parents is suspect.
    const isSuspect =
      other !== undefined &&
      [id, other].some(
        (twin) =>
          !classes.has(twin) &&
          (graph.inDegree(graphKey(twin)) === 0 || graph.outDegree(graphKey(twin)) === 0),
      );
    if (isSuspect)
      return [
        ...warnings,
        `The hierarchy has both ${quote(other)} and ${quote(id)}, as separate nodes. Check their spelling.`,
      ];
    seen.set(looseSpelling(id), id);
  }
  return warnings;
}
