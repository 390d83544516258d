import { classesOf, classGroups, type ClassGroups, type Space } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { clopperPearson } from '@hedgeset/stats';
import { displayName } from '../describe-set';
import type { Outcome } from '../engine';
import type { ModelFile } from '../model-file';
import type { Coverage, Evaluation, Slice } from './evaluation';
import { verdictOn, type Stratum } from './verdict';

const INTERVAL_ALPHA = 0.05;
const SIZES_LISTED_SINGLY = 4;

class Tally {
  rows = 0;
  covered = 0;
  size = 0;

  add(rows: number, covered: number, size: number): void {
    this.rows += rows;
    this.covered += covered;
    this.size += size;
  }

  get coverage(): Coverage {
    const { rows, covered, size } = this;
    return {
      rows,
      coverage: covered / rows,
      coverageInterval: clopperPearson(covered, rows, INTERVAL_ALPHA),
      meanSize: size / rows,
    };
  }
}

class Tallies<Key extends string | number> extends Map<Key, Tally> {
  of(key: Key): Tally {
    if (!this.has(key)) this.set(key, new Tally());
    return this.get(key)!;
  }

  sorted(): [Key, Tally][] {
    return [...this].sort(([a], [b]) => (a < b ? -1 : 1));
  }

  merged(keyOf: (key: Key) => number): Tallies<number> {
    const merged = new Tallies<number>();
    for (const [key, { rows, covered, size }] of this)
      merged.of(keyOf(key)).add(rows, covered, size);
    return merged;
  }

  slices(idOf: (key: Key) => string, nameFor: (id: string) => string = (id) => id): Slice[] {
    return this.sorted().map(([key, tally]) => ({
      id: idOf(key),
      name: nameFor(idOf(key)),
      ...tally.coverage,
    }));
  }
}

export async function summarise(
  batches: AsyncIterable<readonly Outcome[]>,
  file: ModelFile,
): Promise<Evaluation> {
  const all = new Tally();
  const [byClass, bySize, byGroup] = [
    new Tallies<number>(),
    new Tallies<number>(),
    new Tallies<string>(),
  ];
  let [kept, anything] = [0, 0];
  for await (const outcomes of batches) {
    for (const { covered, size, keptFraction = 0, isAnything, column, group } of outcomes) {
      const tallies = [
        all,
        bySize.of(size),
        column === undefined ? undefined : byClass.of(column),
        group === undefined ? undefined : byGroup.of(group),
      ];
      for (const tally of tallies) tally?.add(1, Number(covered), size);
      kept += keptFraction;
      anything += Number(isAnything);
    }
  }
  if (all.rows === 0)
    throw new InputError('too_few_rows', 'There are no rows to evaluate; give at least 1.');

  const { space } = file;
  const classes = classesOf(space);
  const subtrees = subtreesOf(space);
  const named = (id: string): string => displayName(space, id);
  const binEnd = (size: number): number =>
    size <= SIZES_LISTED_SINGLY ? size : 2 ** Math.ceil(Math.log2(size));
  return {
    ...all.coverage,
    ...(space.kind === 'code' && { meanKeptFraction: kept / all.rows }),
    singletonShare: (bySize.get(1)?.rows ?? 0) / all.rows,
    anythingShare: anything / all.rows,
    verdict: verdictOn(strataOf(file, all, byClass, byGroup), file.guarantee),
    sizeDistribution: bySize.sorted().map(([size, { rows }]) => ({ size, rows })),
    byClass: byClass.slices((column) => classes.idOf(column), named),
    bySubtree: subtrees
      ? byClass
          .merged((column) => subtrees.groupOf(column))
          .slices((group) => subtrees.ids[group], named)
      : [],
    byGroup: byGroup.slices(String),
    bySize: bySize
      .merged(binEnd)
      .slices((end) => (end <= SIZES_LISTED_SINGLY ? String(end) : `${end / 2 + 1}–${end}`)),
  };
}

function strataOf(
  { conditional, space, ...file }: ModelFile,
  all: Tally,
  byClass: Tallies<number>,
  byGroup: Tallies<string>,
): Stratum[] {
  if (conditional === undefined) return [{ ...all, calibrated: file.rows - file.fitRows }];
  const { groups, clusters, rows } = conditional;
  if (groups) {
    const entries = new Map(groups.map((group, entry) => [group, entry]));
    return [...byGroup].map(([group, tally]) => ({
      ...tally,
      name: `the group ${quote(group)}`,
      calibrated: rows[entries.get(group)!],
    }));
  }
  // A cluster goes by its first class.
  const cells = clusters ? byClass.merged((column) => clusters.indexOf(clusters[column])) : byClass;
  const classes = classesOf(space);
  return [...cells].map(([column, tally]) => ({
    ...tally,
    name: `the ${clusters ? 'cluster of' : 'class'} ${quote(displayName(space, classes.idOf(column)))}`,
    calibrated: rows[column],
  }));
}

const subtreesBySpace = new WeakMap<Space, ClassGroups | undefined>();

/** The largest nodes with at most a quarter of the classes; for years, decades or half-centuries. */
function subtreesOf(space: Space): ClassGroups | undefined {
  if (!subtreesBySpace.has(space)) {
    const { count } = classesOf(space);
    const size =
      space.kind === 'years' ? (count > 200 ? 50 : 10) : Math.max(2, Math.ceil(count / 4));
    subtreesBySpace.set(
      space,
      space.kind === 'flat' || space.kind === 'code'
        ? undefined
        : classGroups(space, `size:${size}`),
    );
  }
  return subtreesBySpace.get(space);
}
