import type { HierarchyDefinition } from '@hedgeset/dag';

/** What a reader made of a file that it recognised. */
export interface Reading {
  /** The form, in words. */
  readonly form: string;
  readonly definition: HierarchyDefinition;
  /** The fields that played no part. */
  readonly unread?: readonly string[];
}
