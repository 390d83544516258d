import { choiceOption, textOption, type OptionTable } from '@hedgeset/options';

/** What a hierarchy file cannot say about itself. Each is needed only when a message asks for it. */
export interface HierarchyOptions {
  /** The column or key with each node's id. */
  readonly idField?: string;
  /** The column or key with a node's parent, or a list of its parents. */
  readonly parentField?: string;
  /** The column or key with a node's children, or their ids. */
  readonly childrenField?: string;
  /** The column or key with a node's name. */
  readonly nameField?: string;
  /** Which end comes first in edges that no header explains. */
  readonly edgeDirection?: 'parent-first' | 'child-first';
}

export const HIERARCHY_OPTIONS = {
  idField: textOption("a hierarchy file's column or key with each node's id"),
  parentField: textOption("a hierarchy file's column or key with each node's parents"),
  childrenField: textOption("a hierarchy file's column or key with each node's children"),
  nameField: textOption("a hierarchy file's column or key with each node's name"),
  edgeDirection: choiceOption(
    ['parent-first', 'child-first'] as const,
    "which end of a hierarchy file's edges comes first",
  ),
} satisfies OptionTable<HierarchyOptions>;
