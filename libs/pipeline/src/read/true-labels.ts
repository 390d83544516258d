import { kindOf, type AnySpace } from '@hedgeset/kinds';

export interface TrueLabels {
  /** Those that are classes, for the label reader. */
  readonly label: unknown;
  readonly innerTruth?: number[][];
  /** The inner nodes, as they were written. */
  readonly innerLabels?: unknown[];
}

const SEPARATOR = /[;|]/;

/** For rows with several true labels: splits cells such as "a;b", and takes out the inner nodes. */
export function trueLabelSplitter(space: AnySpace): (label: unknown) => TrueLabels {
  const { classes, order } = kindOf(space);
  const isClass = (text: string): boolean =>
    (classes.columnOfId(text) ?? classes.columnOfName(text)) !== undefined;
  const itemsOf = (item: unknown): unknown[] =>
    typeof item !== 'string' || isClass(item)
      ? [item]
      : item
          .split(SEPARATOR)
          .map((part) => part.trim())
          .filter(Boolean);
  return (label) => {
    if (label === undefined || ArrayBuffer.isView(label)) return { label };
    const items = (Array.isArray(label) ? (label as unknown[]) : [label ?? '']).flatMap(itemsOf);
    const below = items.map((item) =>
      typeof item === 'string' && !isClass(item) ? order?.columnsBelow?.(item) : undefined,
    );
    const inner = new Map(
      below.filter((columns) => columns !== undefined).map((columns) => [columns.join(), columns]),
    );
    return {
      label: items.filter((_, i) => !below[i]),
      ...(inner.size > 0 && {
        innerTruth: [...inner.values()],
        innerLabels: items.filter((_, i) => below[i]),
      }),
    };
  };
}
