import { InputError } from '@hedgeset/errors';
import { Grouping, kindOf, type Cut, type Evidence, type Input } from '@hedgeset/kinds';
import { requireFewClasses } from '@hedgeset/label-shift';
import { groupsOfWatched, type ProfileBuilder } from '@hedgeset/monitor';
import { readInputs, type Reading } from './examples';
import { openRows, type Rows } from './open-rows';

export interface TargetSource {
  /** Unlabelled rows with the class mix that the guarantee should hold for. */
  readonly target?: Rows;
  /** @internal In place of `target`: how many rows a monitor saw predicted as each class that it watches. */
  readonly trafficCounts?: readonly number[];
}

/** What is kept of the rows of another class mix. */
export interface Target {
  readonly cut: Cut | undefined;
  readonly grouping: Grouping;
  /** How many were predicted as each group. */
  readonly counts: Float64Array;
  /** By the same rule, for a source row. */
  predicted(scores: Evidence): number;
  /** The first rows, for correcting the scores. Traffic has none. */
  readonly sample: readonly Evidence[];
}

/** Enough to estimate a class mix; the counts that the guarantee rests on use every row. */
const MOST_SCORES_KEPT = 25_000_000;

/** The `profile` hears of every row, as traffic will be compared with the target. */
export async function readTarget(
  source: TargetSource,
  reading: Reading,
  askedCut: Cut | undefined,
  profile: ProfileBuilder | undefined,
): Promise<Target> {
  const { target, trafficCounts } = source;
  const { space } = reading;
  const cut = askedCut ?? (trafficCounts && kindOf(space).classSpace?.watchedCut);
  const grouping = new Grouping(space, cut);
  requireFewClasses(grouping.ids.length);
  const counts = new Float64Array(grouping.ids.length);
  const sample: Evidence[] = [];
  if (trafficCounts) {
    const groupOfWatched = groupsOfWatched(space, grouping);
    for (const [watchedClass, rows] of trafficCounts.entries()) {
      counts[groupOfWatched[watchedClass]] += rows;
      profile?.addTarget(watchedClass, rows);
    }
    const predicted = (scores: Evidence): number =>
      groupOfWatched[profile!.classes.predicted(scores)];
    return { cut, grouping, counts, predicted, sample };
  }
  for await (const { scores } of targetInputs(target!, reading)) {
    counts[grouping.predicted(scores)]++;
    profile?.addTarget(profile.classes.predicted(scores), 1);
    if (sample.length * grouping.classCount < MOST_SCORES_KEPT) sample.push(scores);
  }
  return { cut, grouping, counts, predicted: (scores) => grouping.predicted(scores), sample };
}

/** Reads target rows against the source's classes, and says so when they do not fit. */
export async function* targetInputs(target: Rows, reading: Reading): AsyncGenerator<Input> {
  let count = 0;
  try {
    for await (const input of readInputs((await openRows(target, reading.space)).rows, reading)) {
      count++;
      yield input;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.code,
      `In the target, which needs the source's columns: ${error.message}`,
    );
  }
  if (count === 0) throw new InputError('too_few_rows', 'The target has no rows; give at least 1.');
}
