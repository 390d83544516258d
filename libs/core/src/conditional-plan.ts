import {
  CONDITIONS,
  lastPassingStep,
  missCountTest,
  spansByKey,
  stepsByClass,
  stepsByCluster,
  stepsByGroup,
  type Condition,
  type ErrorRates,
  type KeyedSpans,
  type MissedSpans,
  type StratifiedSteps,
} from '@hedgeset/calibration';
import { InputError, quote } from '@hedgeset/errors';
import {
  classesOf,
  flat,
  isScoreMethod,
  kindOf,
  spaceFromJSON,
  type Example,
  type Recipe,
} from '@hedgeset/kinds';
import { groupOf, thresholdOf, type SetSettings } from '@hedgeset/model';
import {
  choiceOption,
  flagOption,
  settingsOf,
  withDefault,
  type OptionTable,
} from '@hedgeset/options';
import { LAST_STEP } from '@hedgeset/solver';
import type { Random } from '@hedgeset/stats';
import type { Plan, Traced, Walked } from './plan';

export interface ConditionalOptions {
  /** Makes the guarantee hold within each class, each cluster of similar classes, or each row's `group`. */
  readonly conditional?: Condition;
  /** Keeps the calibration scores in the model, so that each answer has a conformal p-value for every class. */
  readonly pValues?: boolean;
}

export const CONDITIONAL_OPTIONS = {
  conditional: choiceOption(CONDITIONS, 'make the guarantee hold within each of these'),
  pValues: withDefault(false, flagOption('give each answer a conformal p-value for every class')),
} satisfies OptionTable<ConditionalOptions>;

/** Thresholds by class and p-values need a score for each class, which LAC gives unless another method is named. */
export function withScoreMethod<Settings extends SetSettings & ConditionalOptions>(
  settings: Settings,
): Settings {
  const { pValues, conditional } = settingsOf(CONDITIONAL_OPTIONS, settings);
  const needsScores = pValues || conditional === 'class' || conditional === 'cluster';
  if (!needsScores || isScoreMethod(settings.method)) return settings;
  if (
    (settings.method ?? settings.rule ?? settings.maxNodes) === undefined &&
    kindOf(spaceFromJSON(settings.space ?? flat())).isUncapped
  )
    return { ...settings, method: 'lac' };
  throw new InputError(
    'invalid_option',
    'Thresholds by class and p-values are for sets that list classes. Give a flat --method, such as lac.',
  );
}

/** For rows drawn like the ones to come: walks them all together, or each stratum on its own. */
export class ConditionalPlan implements Plan {
  private readonly by: Condition | undefined;
  private readonly keys: (string | number)[] = [];

  constructor(
    private readonly options: ConditionalOptions,
    private readonly rates: ErrorRates,
    isShifted: boolean,
  ) {
    this.by = options.conditional;
    if (isShifted && (this.by || options.pValues)) {
      throw new InputError(
        'invalid_option',
        '--target cannot be combined with --conditional or --p-values. Leave out one of them; --conditional class alone holds for any class mix.',
      );
    }
    if (options.pValues && this.by && this.by !== 'class')
      throw new InputError(
        'invalid_option',
        'P-values are overall or by class; leave out one of the options.',
      );
  }

  add(example: Example): void {
    if (this.by === undefined && !this.options.pValues) return;
    if (this.by !== 'group' && example.truth.length > 1) {
      throw new InputError(
        'invalid_label',
        `The row with id ${quote(example.id)} has several labels, and thresholds by class and p-values need one. Give one label a row.`,
      );
    }
    this.keys.push(this.by === 'group' ? groupOf(example) : example.truth[0]);
  }

  walk({ spans, recipe, fitRows, random }: Traced): Walked {
    const { by } = this;
    const rankedSteps = this.rankedSteps(spans, recipe);
    if (by === undefined || spans.length === 0) {
      const step = lastPassingStep(
        spans,
        missCountTest(spans.length, this.rates, fitRows),
        LAST_STEP,
      );
      return { step, rankedSteps, warnings: [] };
    }
    const { steps, rows, groups, clusters, ...rest } = this.stratified(spans, recipe, random);
    const thresholds = steps.map((step) => thresholdOf(recipe, step));
    const step = steps.reduce((least, each) => Math.min(least, each));
    return { ...rest, step, rankedSteps, conditional: { by, thresholds, rows, groups, clusters } };
  }

  private stratified(
    spans: readonly MissedSpans[],
    { space }: Recipe,
    random: Random,
  ): StratifiedSteps {
    const { rates } = this;
    if (this.by === 'group') return stepsByGroup(this.keyed<string>(spans), rates);
    const rows = this.keyed<number>(spans);
    return this.by === 'class'
      ? stepsByClass(rows, classesOf(space), rates)
      : stepsByCluster(rows, classesOf(space), rates, random);
  }

  /** For p-values: the last step at which each row is covered, sorted; in one list, or in one a class. */
  private rankedSteps(spans: readonly MissedSpans[], { space }: Recipe): number[][] | undefined {
    if (!this.options.pValues) return undefined;
    const byClass = spansByKey(this.keyed<number>(spans));
    const lists = this.by
      ? Array.from({ length: classesOf(space).count }, (_, column) => byClass.get(column) ?? [])
      : [spans];
    return lists.map((rows) =>
      rows.map(([firstMiss = LAST_STEP + 1]) => firstMiss - 1).sort((a, b) => a - b),
    );
  }

  private keyed<Key>(spans: readonly MissedSpans[]): KeyedSpans<Key>[] {
    return spans.map((row, i) => ({ key: this.keys[i] as Key, spans: row }));
  }
}
