import { flatGraph, listedClasses, toClassIds } from '@hedgeset/dag';
import { FlatSolver } from '@hedgeset/solver';
import { refuseCut } from '../classes/groups';
import type { KindDefinition } from '../kind';
import { listedKind } from './listed-kind';

export interface FlatSpace {
  readonly kind: 'flat';
  /** Absent until the first rows name or count the classes. */
  readonly leaves?: readonly string[];
}

/** Classes with no structure. Without a list, they are taken from the rows. */
export function flat(classes?: readonly (string | number)[]): FlatSpace {
  return Object.freeze(
    classes === undefined ? { kind: 'flat' } : { kind: 'flat', leaves: toClassIds(classes) },
  );
}

export const FLAT: KindDefinition<FlatSpace> = {
  name: 'flat',
  fromJSON: (json) => flat(json.leaves as string[] | undefined),
  text: { example: 'flat', read: (argument) => (argument === undefined ? flat() : undefined) },
  open({ leaves }) {
    const ids = leaves ?? [];
    const classes = listedClasses(ids, (id) => id);
    return {
      summary: `flat, ${leaves?.length ?? 'any number of'} classes`,
      ...listedKind(classes, {
        graph: () => flatGraph(ids),
        exactSolver: (options) => new FlatSolver(ids, options),
        groups: (cut) => refuseCut(cut, 'flat', 'a hierarchy as --space'),
      }),
      order: {
        ids: leaves,
        nodeCount: ids.length,
        isOpen: leaves === undefined,
        withClasses: flat,
      },
      isUncapped: true,
      costOfRow: () => ({ scores: classes.count }),
    };
  },
};
