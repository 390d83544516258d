import { InputError, quote } from '@hedgeset/errors';
import { denseScores, type Pieces } from '@hedgeset/solver';
import { argmax } from '@hedgeset/stats';
import { classScoresFor, type ClassScores } from './classes/class-scores';
import { blocks, type ClassGroups, type Cut } from './classes/groups';
import { isRowScores, type Evidence, type Example } from './example';
import type { AnySpace } from './recipe';
import { classesOf, kindOf } from './registry';

/** Without a cut, each class is its own group. */
export function classGroups(space: AnySpace, cut?: Cut): ClassGroups {
  const { classes, classSpace, summary } = kindOf(space);
  if (classSpace === undefined)
    throw new InputError(
      'invalid_option',
      `The space ${summary} has no classes, so it has no class mix to shift or group.`,
    );
  return cut === undefined
    ? blocks(classes.count, 1, 0, (first) => classes.idOf(first))
    : classSpace.groups(cut);
}

const MOST_WATCHED_CLASSES = 25_000;

/** What a monitor counts. Nothing where there are no classes, or too many to watch. */
export function watchedClasses(space: AnySpace): Grouping | undefined {
  const { classes, classSpace } = kindOf(space);
  const cut = classSpace?.watchedCut;
  const isWatched = classSpace && (cut !== undefined || classes.count <= MOST_WATCHED_CLASSES);
  return isWatched ? new Grouping(space, cut) : undefined;
}

/** Sees rows at the level at which the mix may shift: classes, or groups of them. */
export class Grouping {
  readonly ids: readonly string[];
  readonly classCount: number;
  readonly isByClass: boolean;
  /** With nothing fitted. */
  readonly scoresOf: ClassScores;
  readonly groups: ClassGroups;

  constructor(space: AnySpace, cut: Cut | undefined) {
    this.groups = classGroups(space, cut);
    this.scoresOf = classScoresFor(kindOf(space).classSpace!);
    this.ids = this.groups.ids;
    this.classCount = classesOf(space).count;
    this.isByClass = cut === undefined;
  }

  groupOf(column: number): number {
    return this.groups.groupOf(column);
  }

  probabilities(evidence: Evidence): Float64Array {
    const scores = this.scoresOf(evidence);
    const count = this.ids.length;
    // Groups of digits are prefixes, so the later positions need not be multiplied out.
    if (this.isByClass || scores.kind === 'positions') return denseScores(scores, count);
    const sums = new Float64Array(count);
    if (scores.kind === 'pieces') return this.addPieces(scores, sums);
    const values = denseScores(scores, this.classCount);
    for (let column = 0; column < values.length; column++)
      sums[this.groupOf(column)] += values[column];
    return sums;
  }

  predicted(scores: Evidence): number {
    if (this.isByClass && isRowScores(scores) && scores.kind === 'weights') return scores.best;
    if (this.isByClass && isRowScores(scores) && scores.kind === 'sparse') {
      const best = argmax(scores.values);
      if (scores.values[best] > scores.rest) return scores.columns[best];
    }
    return argmax(this.probabilities(scores));
  }

  /** The groups of a line are runs too, so no column need be visited. */
  private addPieces({ starts, values }: Pieces, sums: Float64Array): Float64Array {
    values.forEach((value, piece) => {
      for (let column = starts[piece]; column < starts[piece + 1];) {
        const group = this.groupOf(column);
        const end = Math.min(starts[piece + 1], this.groups.endsOf!(group)[1] + 1);
        sums[group] += value * (end - column);
        column = end;
      }
    });
    return sums;
  }

  labelOf({ id, truth, unsettled }: Example): number {
    const group = this.groupOf(truth[0]);
    if (truth.every((column) => this.groupOf(column) === group)) return group;
    throw new InputError(
      'invalid_label',
      `The row ${quote(id)} has ${unsettled ? 'a label that is an inner node, above' : 'labels in'} several ${this.isByClass ? 'classes' : 'groups'}, and label shift needs to know the one it belongs to. ${unsettled ? 'Label it with a class, or give --shift-groups that keep the node whole' : 'Give one label a row'}.`,
    );
  }
}
