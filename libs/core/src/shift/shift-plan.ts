import {
  SHIFT_METHODS,
  walkUnderShift,
  type ErrorRates,
  type ShiftMethod,
} from '@hedgeset/calibration';
import { InputError } from '@hedgeset/errors';
import {
  Grouping,
  kindOf,
  type AnySpace,
  type Cut,
  type Evidence,
  type Example,
} from '@hedgeset/kinds';
import {
  countPairs,
  INTERVAL_METHODS,
  requireFewClasses,
  type IntervalMethod,
} from '@hedgeset/label-shift';
import { carriesGuarantee } from '@hedgeset/model';
import { groupsOfWatched, type ProfileBuilder } from '@hedgeset/monitor';
import {
  choiceOption,
  customOption,
  settingsOf,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { LAST_STEP } from '@hedgeset/solver';
import type { Census, Plan, Reading, Rows, Target, Tracing, Walked } from '@hedgeset/stages';
import { sum } from '@hedgeset/stats';
import { readTarget } from './shift-data';

export interface ShiftOptions {
  /** Unlabelled rows with the class mix that the guarantee should hold for. */
  readonly target?: Rows;
  /** "region" if `delta` is given, else "robust-wcp". */
  readonly shiftMethod?: ShiftMethod;
  /** How the weights are bounded; "lp" by default. */
  readonly intervals?: IntervalMethod;
  /** Shift between the groups of this cut, and not between classes. */
  readonly shiftGroups?: Cut;
  /** @internal In place of `target`: how many rows a monitor saw predicted as each class that it watches. */
  readonly trafficCounts?: readonly number[];
}

export const SHIFT_OPTIONS = {
  shiftMethod: choiceOption(
    SHIFT_METHODS,
    'the test under label shift; by default region with a delta, else robust-wcp',
  ),
  intervals: withDefault('lp', choiceOption(INTERVAL_METHODS, 'how the weights are bounded')),
  // Only the space can tell whether a cut fits it.
  shiftGroups: customOption(
    'cut',
    'shift between groups of classes: depth:N, size:N, or node ids',
    (_, cut) => cut as Cut,
  ),
} satisfies OptionTable<Omit<ShiftOptions, 'target' | 'trafficCounts'>>;

const ROWS_TO_ESTIMATE_A_MIX = 100;
const ROWS_A_GROUP_TO_SPARE_SOME = 1000;
/** Enough to estimate a class mix; the counts that the guarantee rests on use every row. */
const MOST_TARGET_SCORES_KEPT = 25_000_000;

/** Gathers what a calibration under label shift needs while the rows go by, and then walks. */
export class ShiftPlan implements Plan, Target {
  readonly draws = true;
  readonly method: ShiftMethod;
  readonly grouping: Grouping;
  private readonly warnings: string[] = [];
  /** The first target rows, for correcting the scores. */
  readonly targetSample: Evidence[] = [];
  private readonly cut: Cut | undefined;
  private readonly intervals: IntervalMethod;
  private readonly targetCounts: Float64Array;
  /** For traffic: the group of each class that the monitor watches. */
  private readonly groupOfWatched: readonly number[] | undefined;
  private readonly labels: number[] = [];
  private readonly predictions: number[] = [];

  private constructor(
    options: ShiftOptions,
    readonly rates: ErrorRates,
    space: AnySpace,
    private readonly profile: ProfileBuilder | undefined,
  ) {
    const { shiftMethod, intervals, shiftGroups } = settingsOf(SHIFT_OPTIONS, options);
    const method = (this.method =
      shiftMethod ?? (rates.delta === undefined ? 'robust-wcp' : 'region'));
    this.intervals = intervals;
    const isMarginal = method.endsWith('wcp');
    if (!isMarginal && rates.delta === undefined) {
      throw new InputError(
        'invalid_option',
        `The shift method ${method} needs --delta; without one, use robust-wcp.`,
      );
    }
    if (isMarginal && rates.delta !== undefined)
      this.warnings.push(`${method} is not PAC, although a delta was given; region is.`);
    if (!carriesGuarantee(method))
      this.warnings.push(`${method} carries no guarantee; region and robust-wcp do.`);
    const { trafficCounts } = options;
    this.cut = shiftGroups ?? (trafficCounts && kindOf(space).classSpace?.watchedCut);
    this.grouping = new Grouping(space, this.cut);
    requireFewClasses(this.grouping.ids.length);
    this.targetCounts = new Float64Array(this.grouping.ids.length);
    if (trafficCounts === undefined) return;
    this.groupOfWatched = groupsOfWatched(space, this.grouping);
    for (const [watchedClass, rows] of trafficCounts.entries()) {
      this.targetCounts[this.groupOfWatched[watchedClass]] += rows;
      profile?.addTarget(watchedClass, rows);
    }
    this.warnings.push(
      `The target is ${sum(trafficCounts)} rows of past traffic. If their mix changed as they came, the promise is for its average.`,
    );
    if (rates.delta !== undefined) {
      this.warnings.push(
        'Delta holds for this version alone. Over several adapted versions, the chance that one of them fails is up to the sum of their deltas.',
      );
    }
  }

  /** Reads the target; gives nothing if there is none. */
  static async for(
    options: ShiftOptions,
    rates: ErrorRates,
    reading: Reading,
    profile: ProfileBuilder | undefined,
  ): Promise<ShiftPlan | undefined> {
    const { space } = reading;
    if (options.trafficCounts) return new ShiftPlan(options, rates, space, profile);
    if (options.target === undefined) {
      if ((options.shiftMethod ?? options.intervals ?? options.shiftGroups) === undefined)
        return undefined;
      throw new InputError(
        'invalid_option',
        'Calibrating under label shift needs rows from the target; give --target.',
      );
    }
    const plan = new ShiftPlan(options, rates, space, profile);
    const { grouping, targetSample } = plan;
    for await (const { scores } of readTarget(options.target, reading)) {
      plan.targetCounts[grouping.predicted(scores)]++;
      profile?.addTarget(profile.classes.predicted(scores), 1);
      if (targetSample.length * grouping.classCount < MOST_TARGET_SCORES_KEPT)
        targetSample.push(scores);
    }
    return plan;
  }

  /** The papers' own methods are left as printed. */
  get suitsCorrection(): boolean {
    const isOurs = this.method === 'region' || this.method === 'robust-wcp';
    return isOurs && this.grouping.isByClass && this.targetSample.length >= ROWS_TO_ESTIMATE_A_MIX;
  }

  /** The weights' intervals need rows more than a fit does. */
  spareRows({ total }: Census): number {
    return total >= ROWS_A_GROUP_TO_SPARE_SOME * this.grouping.ids.length ? total / 10 : 0;
  }

  /** Predictions come from the raw scores, by the same rule as the target's. */
  add(example: Example): void {
    const { grouping, groupOfWatched, profile } = this;
    this.labels.push(grouping.labelOf(example));
    this.predictions.push(
      groupOfWatched
        ? groupOfWatched[profile!.classes.predicted(example.scores)]
        : grouping.predicted(example.scores),
    );
  }

  async walk({ trace, random }: Tracing): Promise<Walked> {
    const spans = await trace('missedSpans');
    const { method, intervals, rates, labels, targetCounts } = this;
    const classes = this.grouping.ids;
    const confusion = {
      classes,
      source: countPairs(classes.length, this.predictions, labels),
      target: targetCounts,
    };
    const { step, weights } = await walkUnderShift({
      method,
      intervals,
      rates,
      confusion,
      spans,
      labels,
      lastStep: LAST_STEP,
      random,
    });
    const groups = this.cut ?? null;
    const [lower, upper] = [Array.from(weights.lower), Array.from(weights.upper)];
    return {
      step,
      warnings: this.warnings,
      shift: { method, intervals, groups, targetRows: sum(targetCounts), classes, lower, upper },
    };
  }
}
