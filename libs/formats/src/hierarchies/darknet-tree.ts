import type { HierarchyDefinition } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';

const ROOT = -1;

/** Darknet's .tree: a line a score column, with its name and its parent's line, counted from 0. */
export function fromDarknetTree(lines: readonly string[]): HierarchyDefinition | undefined {
  if (!/\s-1$/.test(lines[0])) return undefined;
  const cut = lines.map((line) => /^(.*\S)\s+(-1|\d+)$/.exec(line));
  if (!cut.every((parts) => parts !== null)) return undefined;
  const leaves = cut.map(([, name]) => name);
  const parents = cut.map(([, , parent]) => Number(parent));
  const linked = parents.filter((parent) => parent !== ROOT);
  // Where no two lines share a number, it is the class's own, and -1 marks one to ignore.
  if (new Set(linked).size === linked.length || leaves.some((name) => name.includes('\t')))
    return undefined;
  const stray = parents.findIndex((parent, line) => parent >= line);
  if (stray >= 0) {
    throw new InputError(
      'invalid_space',
      `It looks like a Darknet tree, but the parent in ${quote(lines[stray])} is not an earlier line. Count lines from 0. For a list of classes, give flat:FILE.`,
    );
  }
  return {
    leaves,
    edges: parents.flatMap((parent, line) =>
      parent === ROOT ? [] : [[leaves[parent], leaves[line]]],
    ),
  };
}
