import {
  bandOf,
  bandSharesFor,
  CONDITIONS,
  cutsAt,
  lastPassingStep,
  missCountTest,
  ratesOfOne,
  rowsNeeded,
  spansByKey,
  startingAt,
  stepsByBand,
  stepsByClass,
  stepsByCluster,
  stepsByGroup,
  testFor,
  withMargin,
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
  type AnySpace,
  type Example,
  type Fitter,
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
import type { Census } from '../fit/fit-recipe';
import { ROOM_FOR_A_THRESHOLD, type Plan, type Tracing, type Walked } from './plan';
import { canStartLate, startingStep } from './starting-step';

export interface ConditionalOptions {
  /** Makes the guarantee hold within each class, each cluster of similar classes, each row's `group`, or each band of the model's sureness. */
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
  readonly fitter?: Fitter;
  readonly draws: boolean;
  private readonly by: Condition | undefined;
  private readonly keys: (string | number)[] = [];

  constructor(
    private readonly options: ConditionalOptions,
    readonly rates: ErrorRates,
    private readonly space: AnySpace,
  ) {
    this.by = options.conditional;
    this.draws = this.by === 'cluster';
    if (this.by === 'difficulty') this.fitter = bandsFitter(rates);
    if (options.pValues && this.by && this.by !== 'class')
      throw new InputError(
        'invalid_option',
        'P-values are overall or by class; leave out one of the options.',
      );
  }

  /** A rare class has none to spare. */
  spareRows({ total, smallestGroup }: Census): number {
    if (this.by === 'class' || this.by === 'cluster') return 0;
    const kept = ROOM_FOR_A_THRESHOLD * rowsNeeded(this.rates);
    if (this.by === 'group') return total * (1 - kept / smallestGroup);
    return this.by === 'difficulty'
      ? Math.min(total - kept, Math.max(total / 5, total - 10 * kept))
      : total - kept;
  }

  add(example: Example): void {
    if (this.by === 'difficulty')
      return void this.keys.push(kindOf(this.space).sureness(example.scores));
    if (this.by === undefined && !this.options.pValues) return;
    if (this.by !== 'group' && example.truth.length > 1) {
      throw new InputError(
        'invalid_label',
        `The row with id ${quote(example.id)} has several labels, and thresholds by class and p-values need one. Give one label a row.`,
      );
    }
    this.keys.push(this.by === 'group' ? groupOf(example) : example.truth[0]);
  }

  async walk(tracing: Tracing): Promise<Walked> {
    const { by } = this;
    if (by === undefined) return this.together(tracing);
    const { recipe } = tracing.engine;
    const { steps, rows, groups, clusters, cuts, ...rest } =
      by === 'difficulty' ? await this.byDifficulty(tracing) : await this.stratified(tracing);
    const thresholds = steps.map((step) => thresholdOf(recipe, step));
    const step = steps.reduce((least, each) => Math.min(least, each));
    return { ...rest, step, conditional: { by, thresholds, rows, groups, clusters, cuts } };
  }

  private async together({
    engine,
    setAside,
    rows,
    trace,
    traceForCount,
    hasWholePaths,
  }: Tracing): Promise<Walked> {
    const start = hasWholePaths ? 0 : startingStep(engine, setAside, rows, this.rates);
    // An uncapped space needs no search, so its rows cost less than a second walk.
    const isWorthWaiting = canStartLate(engine.recipe) && !kindOf(this.space).isUncapped;
    const spans =
      start === 0 && traceForCount && isWorthWaiting
        ? await traceForCount(this.rates)
        : (await trace('missedSpans', start)).map((row) => startingAt(row, start));
    const step = lastPassingStep(spans, testFor(spans, this.rates, setAside.length), LAST_STEP);
    return { step: step < start ? 0 : step, rankedSteps: this.rankedSteps(spans), warnings: [] };
  }

  private async byDifficulty({
    engine,
    setAside,
    rows,
    trace,
    hasWholePaths,
  }: Tracing): Promise<StratifiedSteps> {
    const { rates } = this;
    const sureness = setAside.map(({ scores }) => kindOf(this.space).sureness(scores));
    const cuts = cutsAt(sureness, bandSharesFor(rows, rates) ?? []);
    const starts = [0, ...cuts].map((_, band) => {
      if (hasWholePaths) return 0;
      const own = setAside.filter((_, row) => bandOf(sureness[row], cuts) === band);
      const expected = Math.floor((rows * own.length) / (setAside.length || 1));
      return startingStep(engine, own, expected, ratesOfOne(rates, cuts.length + 1));
    });
    const spans = await trace('missedSpans', { byBand: starts, cuts });
    missCountTest(spans.length, rates, setAside.length);
    const keyed = this.keyed<number>(spans).map((row) => {
      const key = bandOf(row.key, cuts);
      return { key, spans: startingAt(row.spans, starts[key]) };
    });
    const walked = stepsByBand(keyed, starts.length, rates);
    if (cuts.length === 0) walked.warnings.push(ONE_BAND);
    return {
      ...walked,
      steps: walked.steps.map((step, band) => (step < starts[band] ? 0 : step)),
      cuts,
    };
  }

  private async stratified({
    setAside,
    random,
    trace,
  }: Tracing): Promise<StratifiedSteps & Pick<Walked, 'rankedSteps'>> {
    const { rates } = this;
    const spans = await trace('missedSpans');
    if (spans.length === 0) missCountTest(0, rates, setAside.length);
    if (this.by === 'group') return stepsByGroup(this.keyed<string>(spans), rates);
    const [rows, classes] = [this.keyed<number>(spans), classesOf(this.space)];
    return this.by === 'class'
      ? { ...stepsByClass(rows, classes, rates), rankedSteps: this.rankedSteps(spans) }
      : stepsByCluster(rows, classes, rates, random);
  }

  /** For p-values: the last step at which each row is covered, sorted; in one list, or in one a class. */
  private rankedSteps(spans: readonly MissedSpans[]): number[][] | undefined {
    if (!this.options.pValues) return undefined;
    const byClass = spansByKey(this.keyed<number>(spans));
    const lists = this.by
      ? Array.from(
          { length: classesOf(this.space).count },
          (_, column) => byClass.get(column) ?? [],
        )
      : [spans];
    return lists.map((rows) =>
      rows
        .map(withMargin)
        .map(([firstMiss = LAST_STEP + 1]) => firstMiss - 1)
        .sort((a, b) => a - b),
    );
  }

  private keyed<Key>(spans: readonly MissedSpans[]): KeyedSpans<Key>[] {
    return spans.map((row, i) => ({ key: this.keys[i] as Key, spans: row }));
  }
}

const ONE_BAND =
  'All rows are in one band of difficulty: they are too few for two, or the model is equally sure of nearly all. Add rows, or raise epsilon.';
const SHARE_FOR_BANDS = 0.1;
const MOST_ROWS_FOR_BANDS = 1000;

/** Only has rows set aside; the walk cuts them into bands. */
function bandsFitter(rates: ErrorRates): Fitter {
  return (total) => {
    const rows = Math.min(MOST_ROWS_FOR_BANDS, Math.round(SHARE_FOR_BANDS * total));
    return bandSharesFor(total - rows, rates) && { rows, run: () => ({}) };
  };
}
