import { InputError } from '@hedgeset/errors';
import { Grouping, kindOf, type Cut, type Evidence, type Input } from '@hedgeset/kinds';
import { areFewClasses, requireFewClasses } from '@hedgeset/label-shift';
import type { Spec } from '@hedgeset/model';
import { groupsOfWatched, type ProfileBuilder } from '@hedgeset/monitor';
import { seededRandom } from '@hedgeset/stats';
import { readInputs, type Reading } from './examples';
import { openRows, type Rows } from './open-rows';
import { FairSample, halvesOfCounts, MOST_SCORES_KEPT, type TargetHalf } from './target-halves';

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
  readonly isTraffic: boolean;
  /** The first rows, for correcting the scores under a method that rests on the counts. Traffic has none. */
  readonly sample: readonly Evidence[];
  /** In its place, where the weights are estimated from the scores: one half to correct by, and one to weigh by. */
  readonly halves?: readonly TargetHalf[];
}

/** The `profile` hears of every row, as traffic will be compared with the target. */
export async function readTarget(
  source: TargetSource,
  reading: Reading,
  { population, scores: { priorCorrect }, seed }: Spec,
  profile: ProfileBuilder | undefined,
): Promise<Target> {
  const { target, trafficCounts } = source;
  const { space } = reading;
  const cut = population!.shiftGroups ?? (trafficCounts && kindOf(space).classSpace?.watchedCut);
  const grouping = new Grouping(space, cut);
  const isEstimated =
    population!.shiftMethod === 'wcp' &&
    (grouping.isByClass || priorCorrect === true || !areFewClasses(grouping.ids.length));
  if (!isEstimated) requireFewClasses(grouping.ids.length);
  const random = seededRandom(seed);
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
    const halves = isEstimated ? halvesOfCounts(counts, random) : undefined;
    return { cut, grouping, counts, predicted, isTraffic: true, sample, halves };
  }
  const fair = isEstimated ? new FairSample(random) : undefined;
  for await (const input of targetInputs(target!, reading)) {
    const { scores } = input;
    counts[grouping.predicted(scores)]++;
    profile?.addTarget(profile.classes.predicted(scores), 1);
    if (fair) fair.add(input);
    else if (sample.length * grouping.classCount < MOST_SCORES_KEPT) sample.push(scores);
  }
  const predicted = (scores: Evidence): number => grouping.predicted(scores);
  return { cut, grouping, counts, predicted, isTraffic: false, sample, halves: fair?.halves() };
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
