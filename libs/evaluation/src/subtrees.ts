import { classGroups, kindOf, type AnySpace, type ClassGroups } from '@hedgeset/kinds';

const subtreesBySpace = new WeakMap<AnySpace, ClassGroups | undefined>();

export function subtreesOf(space: AnySpace): ClassGroups | undefined {
  const cut = kindOf(space).classSpace?.reportedCut;
  if (!subtreesBySpace.has(space))
    subtreesBySpace.set(space, cut === undefined ? undefined : classGroups(space, cut));
  return subtreesBySpace.get(space);
}
