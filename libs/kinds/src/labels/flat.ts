import { flatGraph, listedClasses, toClassIds } from '@hedgeset/dag';
import { InputError, isRecord, quote } from '@hedgeset/errors';
import { FlatSolver } from '@hedgeset/solver';
import { refuseCut } from '../classes/groups';
import type { KindDefinition } from '../kind';
import { listedKind } from './listed-kind';

export interface FlatSpace {
  readonly kind: 'flat';
  /** Absent until the first rows name or count the classes. */
  readonly leaves?: readonly string[];
  /** By id, where a class list gave both a code and a name. */
  readonly names?: Readonly<Record<string, string>>;
}

/** Classes with no structure. Without a list, they are taken from the rows. */
export function flat(classes?: readonly (string | number)[]): FlatSpace {
  return Object.freeze(
    classes === undefined ? { kind: 'flat' } : { kind: 'flat', leaves: toClassIds(classes) },
  );
}

function withNames(space: FlatSpace, names: unknown): FlatSpace {
  if (names === undefined || !space.leaves) return space;
  if (!isRecord(names) || Object.values(names).some((name) => typeof name !== 'string'))
    throw new InputError('invalid_space', `"names" is ${quote(names)}; map each id to its name.`);
  const named = space.leaves.filter((id) => Object.hasOwn(names, id));
  const entries = named.map((id): [string, string] => [id, names[id] as string]);
  return Object.freeze({ ...space, names: Object.freeze(Object.fromEntries(entries)) });
}

export const FLAT: KindDefinition<FlatSpace> = {
  name: 'flat',
  fromJSON: (json) => withNames(flat(json.leaves as string[] | undefined), json.names),
  text: { example: 'flat', read: (argument) => (argument === undefined ? flat() : undefined) },
  open({ leaves, names }) {
    const ids = leaves ?? [];
    const nameOf = (id: string): string => (names && Object.hasOwn(names, id) ? names[id] : id);
    const classes = listedClasses(ids, nameOf);
    const shown = names ? ids.map(nameOf) : ids;
    return {
      summary: `flat, ${leaves?.length ?? 'any number of'} classes`,
      ...listedKind(classes, {
        graph: () => flatGraph(ids, shown),
        exactSolver: (options) => new FlatSolver(ids, options, shown),
        groups: (cut) => refuseCut(cut, 'flat', 'a hierarchy as --space'),
      }),
      order: {
        ids: leaves,
        nodeCount: ids.length,
        isOpen: leaves === undefined,
        withClasses: (listed) => withNames(flat(listed), names),
      },
      solving: { isUncapped: true, costOfRow: () => ({ scores: classes.count }) },
    };
  },
};
