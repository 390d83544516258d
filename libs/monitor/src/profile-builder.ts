import { InputError } from '@hedgeset/errors';
import { Grouping, kindOf, watchedClasses, type AnySpace, type Evidence } from '@hedgeset/kinds';
import type { Profile } from '@hedgeset/model';
import type { Weights } from '@hedgeset/solver';

/** The group that each watched class lies in. Counts of a decade cannot be split, so none may straddle two. */
export function groupsOfWatched(space: AnySpace, grouping: Grouping): number[] {
  const { groups } = watchedClasses(space)!;
  return groups.ids.map((_, watched) => {
    const [first, last] = groups.endsOf!(watched).map((column) => grouping.groupOf(column));
    if (first === last) return first;
    throw new InputError(
      'invalid_option',
      `Traffic is counted by the cut ${String(kindOf(space).classSpace!.watchedCut)}, and these shiftGroups split its groups. Give that cut, or one that joins them.`,
    );
  });
}

export class ProfileBuilder {
  private readonly source: Float64Array;
  private readonly target: Float64Array;
  private readonly totals: Float64Array;
  /** What top-k rows gave to every class alike. */
  private spread = 0;
  private rows = 0;
  private noEvidence: Profile['noEvidence'];

  constructor(readonly classes: Grouping) {
    [this.source, this.target, this.totals] = [0, 0, 0].map(
      () => new Float64Array(classes.ids.length),
    );
  }

  addSource(evidence: Evidence): void {
    const { totals, classes } = this;
    const scores = classes.scoresOf(evidence);
    this.rows++;
    const watchedClass = classes.predicted(scores);
    this.source[watchedClass]++;
    if (evidence.values.length === 0)
      this.noEvidence = { watchedClass, rows: (this.noEvidence?.rows ?? 0) + 1 };
    if (scores.kind === 'sparse' && classes.isByClass) {
      this.spread += scores.rest;
      scores.columns.forEach((column, i) => (totals[column] += scores.values[i] - scores.rest));
      return;
    }
    if (scores.kind === 'weights' && classes.isByClass) return addWeights(scores, totals);
    const probabilities = classes.probabilities(scores);
    for (let k = 0; k < totals.length; k++) totals[k] += probabilities[k];
  }

  addTarget(watchedClass: number, rows: number): void {
    this.target[watchedClass] += rows;
  }

  build(): Profile {
    const hasTarget = this.target.some(Boolean);
    return {
      predicted: Array.from(hasTarget ? this.target : this.source),
      meanScores: Array.from(this.totals, (total) =>
        Number((Math.max(0, total + this.spread) / this.rows).toPrecision(6)),
      ),
      ...(this.noEvidence && !hasTarget && { noEvidence: this.noEvidence }),
    };
  }
}

/** Four columns a turn, as V8 does not unroll loops. */
function addWeights({ values, total }: Weights, totals: Float64Array): void {
  const { length } = totals;
  let k = 0;
  for (; k + 3 < length; k += 4) {
    totals[k] += values[k] / total;
    totals[k + 1] += values[k + 1] / total;
    totals[k + 2] += values[k + 2] / total;
    totals[k + 3] += values[k + 3] / total;
  }
  for (; k < length; k++) totals[k] += values[k] / total;
}
