import type { HierarchyDefinition } from '@hedgeset/dag';
import { shapeOf, type Edge } from './sense';

/** The names from a root down to a node, and that node's id if it has one. */
export interface Path {
  readonly steps: readonly string[];
  readonly id?: string;
}

/** A node's id is the one given; else its own name; else, where two places share that name, its whole path. */
export function fromPaths(paths: readonly Path[]): HierarchyDefinition {
  const nodes = new Map<string, { name: string; parent?: string; given?: string }>();
  for (const { steps, id } of paths) {
    let path: string | undefined;
    for (const name of steps) {
      const parent = path;
      path = parent === undefined ? name : `${parent} > ${name}`;
      if (!nodes.has(path)) nodes.set(path, { name, parent });
    }
    nodes.get(path!)!.given = id;
  }
  const uses = new Map<string, number>();
  for (const { name, given = name } of nodes.values())
    for (const word of new Set([name, given])) uses.set(word, (uses.get(word) ?? 0) + 1);
  const idOf = (path: string): string => {
    const { name, given } = nodes.get(path)!;
    return given ?? (uses.get(name) === 1 ? name : path);
  };
  const all = [...nodes].map(([path, node]) => ({ ...node, id: idOf(path) }));
  const renamed = all.filter(({ id, name }) => id !== name);
  return {
    nodes: all.map(({ id }) => id),
    edges: all.flatMap(({ id, parent }) => (parent === undefined ? [] : [[idOf(parent), id]])),
    ...(renamed.length > 0 && {
      names: Object.fromEntries(renamed.map(({ id, name }) => [id, name])),
    }),
  };
}

/** The share of the paths below a root whose parent is listed too. */
export function shareWithListedParent(paths: readonly Path[]): number {
  const listed = new Set(paths.map(({ steps }) => steps.join('\n')));
  const deep = paths.filter(({ steps }) => steps.length > 1);
  return (
    deep.filter(({ steps }) => listed.has(steps.slice(0, -1).join('\n'))).length /
    (deep.length || 1)
  );
}

/** Texts such as "Animals > Pets > Dog" or "/Animals/Pets/Dog". Nothing if they are names that only hold such a mark. */
export function pathsIn(texts: readonly string[]): Path[] | undefined {
  const cutAt = (mark: RegExp | string, from = 0): Path[] | undefined => {
    const paths = texts.map((text) => ({
      steps: text
        .slice(from)
        .split(mark)
        .map((step) => step.trim()),
    }));
    const deep = paths.filter(({ steps }) => steps.length > 1).length;
    const areWhole = paths.every(({ steps }) => steps.every(Boolean));
    return areWhole && deep >= Math.max(1, paths.length / 3) ? paths : undefined;
  };
  const arrows = cutAt(/(?:\s-+|>)?>(?!=)|[»›→]/);
  if (arrows) return arrows;
  if (texts.every((text) => text.startsWith('/'))) {
    const paths = cutAt('/', 1);
    const roots = new Set(paths?.map(({ steps }) => steps[0]));
    // "/m/01g317" is an id, and "/a/airfield" is filed under its first letter.
    return roots.size < texts.length && [...roots].some((root) => root.length > 1)
      ? paths
      : undefined;
  }
  return [cutAt('/'), cutAt('::')].find((paths) => paths && shareWithListedParent(paths) === 1);
}

/** "a > b" and then "b > c" are edges, and not two paths with a "b" each. */
export function asEdges(paths: readonly Path[]): Edge[] | undefined {
  if (paths.some(({ steps, id }) => steps.length !== 2 || steps[0] === steps[1] || id))
    return undefined;
  const edges = paths.map(({ steps }): Edge => [steps[0], steps[1]]);
  return shapeOf(edges).inner > 0 ? edges : undefined;
}
