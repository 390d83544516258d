import { InputError, quote } from '@hedgeset/errors';
import {
  classesOf,
  classGroups,
  displayName,
  kindOf,
  type AnySpace,
  type ClassGroups,
  type Outcome,
} from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import { clopperPearson } from '@hedgeset/stats';
import type { Coverage, Evaluation, Slice } from './evaluation';
import { luckOf, luckUnderShift, verdictOn, type Stratum } from './verdict';

const INTERVAL_ALPHA = 0.05;
const SIZES_LISTED_SINGLY = 4;
const ANY_LABEL = 'A row with several labels counts as covered if its set holds any one of them.';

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

  /** Counts a row once under each of `keys`, and as covered only under those that are `held`. */
  addEach(keys: readonly Key[], held: readonly Key[], size: number): void {
    const covered = new Set(held);
    for (const key of new Set(keys)) this.of(key).add(1, Number(covered.has(key)), size);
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
  const { space } = file;
  const subtrees = subtreesOf(space);
  const all = new Tally();
  const [byClass, byFirstLabel, bySubtree, bySize] = [0, 0, 0, 0].map(() => new Tallies<number>());
  const byGroup = new Tallies<string>();
  let kept: number | undefined;
  let anything = 0;
  let hasLists = false;
  for await (const outcomes of batches) {
    for (const { covered, size, keptFraction, isAnything, labels, held, group } of outcomes) {
      const tallies = [
        all,
        bySize.of(size),
        labels.length === 0 ? undefined : byFirstLabel.of(labels[0]),
        group === undefined ? undefined : byGroup.of(group),
      ];
      for (const tally of tallies) tally?.add(1, Number(covered), size);
      byClass.addEach(labels, held, size);
      if (subtrees) {
        const groupOf = (column: number): number => subtrees.groupOf(column);
        bySubtree.addEach(labels.map(groupOf), held.map(groupOf), size);
      }
      if (keptFraction !== undefined) kept = (kept ?? 0) + keptFraction;
      anything += Number(isAnything);
      hasLists ||= labels.length > 1;
    }
  }
  if (all.rows === 0)
    throw new InputError('too_few_rows', 'There are no rows to evaluate; give at least 1.');

  const classes = classesOf(space);
  const verdict = verdictOn(strataOf(file, all, byFirstLabel, byGroup), file.guarantee);
  const named = (id: string): string => displayName(space, id);
  const binEnd = (size: number): number =>
    size <= SIZES_LISTED_SINGLY ? size : 2 ** Math.ceil(Math.log2(size));
  return {
    ...all.coverage,
    ...(kept !== undefined && { meanKeptFraction: kept / all.rows }),
    singletonShare: (bySize.get(1)?.rows ?? 0) / all.rows,
    anythingShare: anything / all.rows,
    verdict: hasLists ? { ...verdict, statement: `${verdict.statement} ${ANY_LABEL}` } : verdict,
    sizeDistribution: bySize.sorted().map(([size, { rows }]) => ({ size, rows })),
    byClass: byClass.slices((column) => classes.idOf(column), named),
    bySubtree: bySubtree.slices((group) => subtrees!.ids[group], named),
    byGroup: byGroup.slices(String),
    bySize: bySize
      .merged(binEnd)
      .slices((end) => (end <= SIZES_LISTED_SINGLY ? String(end) : `${end / 2 + 1}–${end}`)),
  };
}

function strataOf(
  { conditional, space, guarantee, shift, ...file }: ModelFile,
  all: Tally,
  byClass: Tallies<number>,
  byGroup: Tallies<string>,
): Stratum[] {
  const calibrated = file.rows - file.fitRows;
  if (shift) return [{ ...all, luck: luckUnderShift(calibrated, guarantee.epsilon, shift.upper) }];
  if (conditional === undefined) return [{ ...all, luck: luckOf(calibrated, guarantee) }];
  const { groups, clusters, rows } = conditional;
  if (groups) {
    const entries = new Map(groups.map((group, entry) => [group, entry]));
    return [...byGroup].map(([group, tally]) => ({
      ...tally,
      name: `the group ${quote(group)}`,
      luck: luckOf(rows[entries.get(group)!], guarantee, groups.length),
    }));
  }
  // A cluster goes by its first class.
  const cells = clusters ? byClass.merged((column) => clusters.indexOf(clusters[column])) : byClass;
  const classes = classesOf(space);
  const thresholds = clusters ? new Set(clusters).size : rows.length;
  return [...cells].map(([column, tally]) => ({
    ...tally,
    name: `the ${clusters ? 'cluster of' : 'class'} ${quote(displayName(space, classes.idOf(column)))}`,
    luck: luckOf(rows[column], guarantee, thresholds),
  }));
}

const subtreesBySpace = new WeakMap<AnySpace, ClassGroups | undefined>();

function subtreesOf(space: AnySpace): ClassGroups | undefined {
  const cut = kindOf(space).classSpace?.reportedCut;
  if (!subtreesBySpace.has(space))
    subtreesBySpace.set(space, cut === undefined ? undefined : classGroups(space, cut));
  return subtreesBySpace.get(space);
}
