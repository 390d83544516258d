import { classesOf, type Cut, type Space } from '@hedgeset/dag';
import { InputError, isRecord } from '@hedgeset/errors';
import { requireNumbers } from '../fitted-fields';
import type { Evidence } from '../rows/evidence-reader';
import { Grouping } from '../shift/grouping';

/** What the traffic is compared with. Both lists are by class; for years by decade, and for digits by first digit. */
export interface Profile {
  /** How many rows were predicted as each: of the target if there was one, else of the source. */
  readonly predicted: readonly number[];
  /** The source's mean scores. */
  readonly meanScores: readonly number[];
}

const MOST_WATCHED_CLASSES = 25_000;

export function watchedCut(space: Space): Cut | undefined {
  return space.kind === 'years' ? 'size:10' : space.kind === 'digits' ? 'depth:1' : undefined;
}

/** Nothing for code, which has no classes, or where there are too many to watch. */
export function watchedClasses(space: Space): Grouping | undefined {
  const cut = watchedCut(space);
  const isWatched =
    space.kind !== 'code' && (cut !== undefined || classesOf(space).count <= MOST_WATCHED_CLASSES);
  return isWatched ? new Grouping(space, cut) : undefined;
}

/** The group that each watched class lies in. Counts of a decade cannot be split, so none may straddle two. */
export function groupsOfWatched(space: Space, grouping: Grouping): number[] {
  const watched = watchedClasses(space)!;
  const groups: number[] = [];
  // Numbers with one first digit are a run, too long to visit one by one.
  const run = space.kind === 'digits' ? watched.classCount / watched.ids.length : 1;
  for (let first = 0; first < watched.classCount; first += run) {
    const group = (groups[watched.groupOf(first)] ??= grouping.groupOf(first));
    if (grouping.groupOf(first + run - 1) === group) continue;
    throw new InputError(
      'invalid_option',
      `Traffic is counted by the cut ${String(watchedCut(space))}, and these shiftGroups split its groups. Give that cut, or one that joins them.`,
    );
  }
  return groups;
}

export class ProfileBuilder {
  private readonly source: Float64Array;
  private readonly target: Float64Array;
  private readonly totals: Float64Array;
  /** What top-k rows gave to every class alike. */
  private spread = 0;
  private rows = 0;

  constructor(readonly classes: Grouping) {
    [this.source, this.target, this.totals] = [0, 0, 0].map(
      () => new Float64Array(classes.ids.length),
    );
  }

  addSource(evidence: Evidence): void {
    const { totals, classes } = this;
    const scores = classes.scoresOf(evidence);
    this.rows++;
    this.source[classes.predicted(scores)]++;
    if (scores.kind === 'sparse' && classes.isByClass) {
      this.spread += scores.rest;
      scores.columns.forEach((column, i) => (totals[column] += scores.values[i] - scores.rest));
      return;
    }
    const probabilities = classes.probabilities(scores);
    for (let k = 0; k < totals.length; k++) totals[k] += probabilities[k];
  }

  addTarget(watchedClass: number, rows: number): void {
    this.target[watchedClass] += rows;
  }

  build(): Profile {
    return {
      predicted: Array.from(this.target.some(Boolean) ? this.target : this.source),
      meanScores: Array.from(this.totals, (total) =>
        Number((Math.max(0, total + this.spread) / this.rows).toPrecision(6)),
      ),
    };
  }
}

export function checkProfile(json: unknown, space: Space): Profile {
  const count = watchedClasses(space)?.ids.length ?? 0;
  const fields = isRecord(json) ? json : {};
  const predicted = requireNumbers('predicted', fields.predicted, count);
  const meanScores = requireNumbers('meanScores', fields.meanScores, count);
  if (predicted.every((rows) => Number.isSafeInteger(rows) && rows >= 0) && predicted.some(Boolean))
    return { predicted, meanScores };
  throw new InputError('invalid_model', 'its profile does not hold counts of rows.');
}
