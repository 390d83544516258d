import { InputError, quote } from '@hedgeset/errors';
import { classesOf, creditOf, displayName, type Outcome } from '@hedgeset/kinds';
import type { ModelFile } from '@hedgeset/model';
import { bandNames, DifficultyLog } from './difficulty';
import type { FullEvaluation } from './evaluation';
import { movedMost } from './moved';
import { PrecisionTally } from './precision';
import { ReadabilityTally } from './readability';
import { subtreesOf } from './subtrees';
import { Tallies, Tally } from './tally';
import { luckOf, luckUnderShift, verdictOn, type Stratum } from './verdict';

const SIZES_LISTED_SINGLY = 4;
const ANY_LABEL = 'A row with several labels counts as covered if its set holds any one of them.';

export async function summarise(
  batches: AsyncIterable<readonly Outcome[]>,
  file: ModelFile,
  difficulty: DifficultyLog,
): Promise<FullEvaluation> {
  const { space, shift } = file;
  const subtrees = subtreesOf(space);
  const all = new Tally();
  const [byClass, byFirstLabel, bySubtree, bySize] = [0, 0, 0, 0].map(() => new Tallies<number>());
  const byGroup = new Tallies<string>();
  let kept: number | undefined;
  let anything = 0;
  let hasLists = false;
  const precision = new PrecisionTally();
  const readability = new ReadabilityTally();
  const subtreeOf = (column: number): number => subtrees!.groupOf(column);
  function add(outcome: Outcome): void {
    const { size, keptFraction, isAnything, labels, held, group } = outcome;
    difficulty.add(outcome);
    if (outcome.abstained) {
      if (group !== undefined) byGroup.of(group).abstained++;
      return void all.abstained++;
    }
    const credit = creditOf(outcome);
    all.add(1, credit, size);
    bySize.of(size).add(1, credit, size);
    if (labels.length > 0) byFirstLabel.of(labels[0]).add(1, credit, size);
    if (group !== undefined) byGroup.of(group).add(1, credit, size);
    precision.add(labels, outcome);
    readability.add(outcome);
    // An inner node's row is of no known class, and has a subtree only if the node lies in one.
    if (!outcome.unsettled) byClass.addEach(labels, held, size);
    if (subtrees && (!outcome.unsettled || new Set(labels.map(subtreeOf)).size === 1))
      bySubtree.addEach(labels.map(subtreeOf), held.map(subtreeOf), size);
    if (keptFraction !== undefined) kept = (kept ?? 0) + keptFraction;
    anything += Number(isAnything);
    hasLists ||= labels.length > 1 && !file.multiLabel && !outcome.unsettled;
  }
  for await (const outcomes of batches) outcomes.forEach(add);
  const rows = all.rows + all.abstained;
  if (rows === 0)
    throw new InputError('too_few_rows', 'There are no rows to evaluate; give at least 1.');

  const classes = classesOf(space);
  const verdict = verdictOn(strataOf(file, all, byFirstLabel, byGroup, difficulty), file.guarantee);
  const { fifths } = difficulty;
  const named = (id: string): string => displayName(space, id);
  const binEnd = (size: number): number =>
    size <= SIZES_LISTED_SINGLY ? size : 2 ** Math.ceil(Math.log2(size));
  return {
    ...all.coverage,
    rows,
    answeredShare: all.answeredShare,
    ...precision.figures(space),
    ...(kept !== undefined && { meanKeptFraction: kept / all.rows }),
    ...readability.figures,
    anythingShare: anything / (all.rows || 1),
    verdict: hasLists ? { ...verdict, statement: `${verdict.statement} ${ANY_LABEL}` } : verdict,
    sizeDistribution: bySize.sorted().map(([size, { rows }]) => ({ size, rows })),
    byClass: byClass.slices((column) => classes.idOf(column), named),
    bySubtree: bySubtree.slices((group) => subtrees!.ids[group], named),
    byGroup: byGroup.slices(String),
    ...(shift?.mix && { moved: movedMost(space, shift.classes, shift.mix, shift.groups === null) }),
    byDifficulty: difficulty.tallies(fifths).map((tally, band) => ({
      id: String(band + 1),
      name: bandNames(fifths)[band],
      ...tally.coverage,
      rows: tally.rows + tally.abstained,
      answeredShare: tally.answeredShare,
    })),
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
  difficulty: DifficultyLog,
): Stratum[] {
  const calibrated = file.rows - file.fitRows;
  if (shift) return [{ ...all, luck: luckUnderShift(calibrated, guarantee.epsilon, shift.upper) }];
  if (file.abstention && !conditional)
    return [{ ...all, luck: luckOf(calibrated * all.answeredShare, guarantee) }];
  if (conditional === undefined) return [{ ...all, luck: luckOf(calibrated, guarantee) }];
  const { groups, clusters, cuts, rows } = conditional;
  if (cuts) {
    return difficulty.ownBands
      .map((tally, band) => ({
        ...tally,
        name: `the band of sureness ${bandNames(cuts)[band]}`,
        luck: luckOf(rows[band], guarantee, rows.length),
      }))
      .filter((stratum) => stratum.rows > 0);
  }
  if (groups) {
    const entries = new Map(groups.map((group, entry) => [group, entry]));
    return byGroup.sorted().map(([group, tally]) => ({
      ...tally,
      name: `the group ${quote(group)}`,
      luck: luckOf(rows[entries.get(group)!] * tally.answeredShare, guarantee, groups.length),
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
