import type { ErrorRates, MissedSpans } from '@hedgeset/calibration';
import { classesOf } from '@hedgeset/dag';
import { InputError, quote, requireChoice, requireFlag } from '@hedgeset/errors';
import { LAST_STEP } from '@hedgeset/solver';
import type { Random } from '@hedgeset/stats';
import { isScoreMethod } from '../method';
import type { Recipe, SetSettings } from '../recipe';
import type { Example, Input } from '../rows/examples';
import {
  CONDITIONS,
  spansByKey,
  stepsByClass,
  stepsByCluster,
  stepsByGroup,
  type Condition,
  type KeyedSpans,
  type StratifiedSteps,
} from './strata';

export interface ConditionalOptions {
  /** Makes the guarantee hold within each class, each cluster of similar classes, or each row's `group`. */
  readonly conditional?: Condition;
  /** Keeps the calibration scores in the model, so that each answer has a conformal p-value for every class. */
  readonly pValues?: boolean;
}

/** Thresholds by class and p-values need a score for each class, which LAC gives unless another method is named. */
export function withScoreMethod<Settings extends SetSettings & ConditionalOptions>(
  settings: Settings,
): Settings {
  const needsScores =
    requireFlag('pValues', settings.pValues ?? false) ||
    settings.conditional === 'class' ||
    settings.conditional === 'cluster';
  if (!needsScores || isScoreMethod(settings.method)) return settings;
  if (
    (settings.method ?? settings.rule ?? settings.maxNodes) === undefined &&
    (settings.space?.kind ?? 'flat') === 'flat'
  )
    return { ...settings, method: 'lac' };
  throw new InputError(
    'invalid_option',
    'Thresholds by class and p-values are for sets that list classes. Give a flat --method, such as lac.',
  );
}

export function groupOf({ id, group }: Input): string {
  if (group !== undefined) return group;
  throw new InputError(
    'invalid_scores',
    `The row with id ${quote(id)} has no "group", and there is a threshold for each group. Give every row one.`,
  );
}

/** Notes each calibration row's stratum, and then walks each stratum on its own. */
export class ConditionalPlan {
  readonly by: Condition | undefined;
  private readonly keys: (string | number)[] = [];

  constructor(
    private readonly options: ConditionalOptions,
    isShifted: boolean,
  ) {
    this.by =
      options.conditional === undefined
        ? undefined
        : requireChoice('conditional', options.conditional, CONDITIONS);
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

  walk(
    spans: readonly MissedSpans[],
    { space }: Recipe,
    rates: ErrorRates,
    random: Random,
  ): StratifiedSteps | undefined {
    if (this.by === undefined || spans.length === 0) return undefined;
    if (this.by === 'group') return stepsByGroup(this.keyed<string>(spans), rates);
    const rows = this.keyed<number>(spans);
    return this.by === 'class'
      ? stepsByClass(rows, classesOf(space), rates)
      : stepsByCluster(rows, classesOf(space), rates, random);
  }

  /** For p-values: the last step at which each row is covered, sorted; in one list, or in one a class. */
  rankedSteps(spans: readonly MissedSpans[], { space }: Recipe): number[][] | undefined {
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
