import { classesOf, classGroups, type ClassGroups, type Cut, type Space } from '@hedgeset/dag';
import { InputError, quote } from '@hedgeset/errors';
import { denseScores } from '@hedgeset/solver';
import { argmax } from '@hedgeset/stats';
import { classScoresFor, type ClassScores } from '../class-scores';
import type { Evidence } from '../rows/evidence-reader';
import type { Example } from '../rows/examples';

/** Sees rows at the level at which the mix may shift: classes, or groups of them. */
export class Grouping {
  readonly ids: readonly string[];
  readonly classCount: number;
  readonly isByClass: boolean;
  /** With nothing fitted. */
  readonly scoresOf: ClassScores;
  private readonly groups: ClassGroups;

  constructor(space: Space, cut: Cut | undefined) {
    this.groups = classGroups(space, cut);
    this.scoresOf = classScoresFor(space);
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
    denseScores(scores, this.classCount).forEach((p, column) => (sums[this.groupOf(column)] += p));
    return sums;
  }

  predicted(scores: Evidence): number {
    if (this.isByClass && scores.kind === 'sparse') {
      const best = argmax(scores.values);
      if (scores.values[best] > scores.rest) return scores.columns[best];
    }
    return argmax(this.probabilities(scores));
  }

  labelOf({ id, truth }: Example): number {
    const group = this.groupOf(truth[0]);
    if (truth.every((column) => this.groupOf(column) === group)) return group;
    throw new InputError(
      'invalid_label',
      `The row ${quote(id)} has labels in several ${this.isByClass ? 'classes' : 'groups'}, and label shift needs to know the one it belongs to. Give one label a row.`,
    );
  }
}
