import type { HierarchyDefinition } from '@hedgeset/dag';

// "!" starts a comment and "{" a modifier, unless escaped. A modifier's quoted values may hold either.
const TRAILER = /\s(?:!|\{(?:(?:"(?:\\.|[^"\\])*"|\\.|[^{}"\\])*|[^{}]*)\}\s*(?:!|$)).*/;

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
    const value = rest.replace(TRAILER, '').replace(/\\(.)/g, '$1').trim();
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
