import { InputError, quote } from '@hedgeset/errors';

/**
 * A cut through a space: "depth:1" for the nodes one level below the top, "size:50" for the largest
 * nodes of at most 50 classes (for years, blocks of 50), or a list of node ids.
 */
export type Cut = string | readonly string[];

/** A partition of the classes. */
export interface ClassGroups {
  readonly ids: readonly string[];
  groupOf(column: number): number;
  /** For runs of columns: a group's first and last. */
  endsOf?(group: number): [first: number, last: number];
}

const MOST_GROUPS = 100_000;

/** "depth:2" as a measure and a limit; nothing for a list of nodes. */
export function measureOf(cut: Cut): { measure: string; limit: number } | undefined {
  const match = typeof cut === 'string' && /^(depth|size):([1-9]\d*)$/.exec(cut);
  return match ? { measure: match[1], limit: Number(match[2]) } : undefined;
}

export function refuseCut(cut: Cut, kind: string, fix: string): never {
  throw new InputError(
    'invalid_option',
    `The cut ${quote(cut)} does not fit a ${kind} space. Give ${fix}.`,
  );
}

/** Runs of `width` columns, of which the first is `offset` short. */
export function blocks(
  count: number,
  width: number,
  offset: number,
  idOf: (first: number, last: number) => string,
): ClassGroups {
  const length = Math.ceil((count + offset) / width);
  if (length > MOST_GROUPS) {
    throw new InputError(
      'limit_exceeded',
      `${length} classes are too many to weigh one by one. Group them with --shift-groups.`,
    );
  }
  const endsOf = (block: number): [number, number] => [
    Math.max(0, block * width - offset),
    Math.min(count, (block + 1) * width - offset) - 1,
  ];
  const ids = Array.from({ length }, (_, block) => idOf(...endsOf(block)));
  return { ids, endsOf, groupOf: (column) => Math.floor((column + offset) / width) };
}
