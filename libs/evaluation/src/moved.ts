import { classesOf, displayName, type AnySpace } from '@hedgeset/kinds';
import type { Mix } from '@hedgeset/label-shift';
import { subtreesOf } from './subtrees';

/** A class or subtree, with its estimated share of each side. */
export interface Move {
  readonly id: string;
  readonly name: string;
  readonly source: number;
  readonly target: number;
}

/** Those whose share changed most come first. Between groups, the groups stand as the classes. */
export interface Moved {
  readonly classes: readonly Move[];
  readonly subtrees: readonly Move[];
}

const MOST_LISTED = 10;

export function movedMost(
  space: AnySpace,
  ids: readonly string[],
  mix: Mix,
  isByClass: boolean,
): Moved {
  const listed = (names: readonly string[], { source, target }: Mix): Move[] => {
    const change = (k: number): number => Math.abs(target[k] - source[k]);
    return [...names.keys()]
      .sort((a, b) => change(b) - change(a))
      .slice(0, MOST_LISTED)
      .map((k) => {
        const id = names[k];
        return { id, name: displayName(space, id), source: source[k], target: target[k] };
      });
  };
  const classes = listed(ids, mix);
  const subtrees = isByClass && subtreesOf(space);
  if (!subtrees || subtrees.ids.length === classesOf(space).count) return { classes, subtrees: [] };
  const [source, target] = [mix.source, mix.target].map((shares) => {
    const totals = subtrees.ids.map(() => 0);
    shares.forEach((share, column) => (totals[subtrees.groupOf(column)] += share));
    return totals;
  });
  return { classes, subtrees: listed(subtrees.ids, { source, target }) };
}
