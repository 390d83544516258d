import { toClassIds } from './node-ids';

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
