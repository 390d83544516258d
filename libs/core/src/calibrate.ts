import { adviceFor, ForecastSample } from '@hedgeset/evaluation';
import { kindOf, wordsFor, type Recipe, type RowsOf, type Space } from '@hedgeset/kinds';
import {
  engineFor,
  errorRatesFor,
  FORMAT_VERSION,
  guaranteeFor,
  recipeFor,
  seedOf,
  stepsOf,
  thresholdOf,
  type LimitOptions,
  type MultiLabelOptions,
  type RateOptions,
  type SetSettings,
} from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import {
  CONDITIONAL_OPTIONS,
  ConditionalPlan,
  FIT_OPTIONS,
  openExamples,
  rescalingFitter,
  SelectivePlan,
  traceRows,
  traceUnlikelyLast,
  withFitted,
  withLimit,
  withScoreMethod,
  type ConditionalOptions,
  type ExampleSource,
  type FitOptions,
  type Fitting,
  type Plan,
  type RunOptions,
} from '@hedgeset/stages';
import { refuseUnprovenCombinations } from './combinations';
import { checkKeys } from './known-options';
import { Model } from './model';
import { RowNotes } from './row-notes';
import { ShiftPlan, type ShiftOptions } from './shift/shift-plan';

export interface CalibrateOptions<S extends Space = Space>
  extends
    Omit<ExampleSource, 'rows'>,
    RateOptions,
    SetSettings,
    RunOptions,
    ShiftOptions,
    FitOptions,
    LimitOptions,
    MultiLabelOptions,
    ConditionalOptions {
  /** Flat by default, with its classes taken from the rows. */
  readonly space?: S;
  /** Labelled rows. They are read once. */
  readonly rows: RowsOf<S>;
}

/** Finds the smallest sets that still meet the guarantee. The rows must be new to the model that scored them. */
export function calibrate<S extends Space, Held extends Space = S>(
  options: CalibrateOptions<S> & { readonly space: S },
): Promise<Model<Held>>; // `Held` differs only where a variable that held another kind is reused.
export function calibrate<S extends Space>(options: CalibrateOptions<S>): Promise<Model>;
export async function calibrate(options: CalibrateOptions): Promise<Model> {
  const unheard = checkKeys('calibrate', options);
  refuseUnprovenCombinations(options);
  const asked = errorRatesFor(options);
  const requested = withLimit(recipeFor(withScoreMethod(options)), options, asked.epsilon);
  const settings = settingsOf(FIT_OPTIONS, options);
  const strata = settingsOf(CONDITIONAL_OPTIONS, options);

  // Read.
  const { space, ...read } = await openExamples(options, requested);
  const unfitted = { ...requested, space };
  const notes = new RowNotes(unfitted);
  const shifted = await ShiftPlan.for(
    options,
    asked,
    { ...unfitted, fit: settings.fit },
    notes.profile,
  );
  const plan: Plan =
    shifted ??
    (requested.abstention ? new SelectivePlan(asked) : new ConditionalPlan(strata, asked, space));

  // Set aside, and fit.
  const fitting: Fitting = {
    settings,
    fitters: [rescalingFitter(space, settings, shifted), plan.fitter],
    epsilon: asked.epsilon,
    spareRows: (census) => plan.spareRows(census),
    seed: seedOf(options),
    draws: plan.draws,
    signal: options.signal,
  };
  return withFitted(
    unfitted,
    read.examples,
    fitting,
    async ({ examples, setAside, random, ...fitted }) => {
      // Trace, and walk.
      const engine = await engineFor(fitted.recipe);
      const { recipe } = engine;
      const sample = new ForecastSample(recipe);
      const watched = notes.watch(examples, plan, sample);
      const onProgress = (done: number): void =>
        fitted.rows > 0 ? options.onProgress?.(done, fitted.rows) : options.onProgress?.(done);
      const run = { ...options, onProgress };
      const { step, ...walked } = await plan.walk({
        engine,
        setAside,
        rows: fitted.rows,
        random,
        trace: (name, from) => traceRows(engine, name, watched, run, from),
        traceForCount: (rates) => traceUnlikelyLast(engine, watched, rates, run),
      });

      // Save.
      const threshold = thresholdOf(recipe, step);
      const { threads, signal } = options;
      const forecast = await sample.forecast(
        engine,
        stepsOf(recipe, threshold, walked.conditional),
        { threads, signal },
      );
      const declinedFit =
        settings.fit === 'none' &&
        kindOf(space).fitter?.(sample.examples[0].scores, {}, recipe)?.(notes.rows)?.leastRows !==
          undefined;
      const isSpecial = Boolean(shifted ?? strata.conditional ?? strata.pValues);
      const recorded = { ...recipe, ...walked, ...notes.recorded, ...read.labels.habit };
      return Model.fromJSON({
        ...recorded,
        formatVersion: FORMAT_VERSION,
        threshold,
        guarantee: guaranteeFor(plan.rates, recorded),
        rows: notes.rows + setAside.length,
        fitRows: setAside.length + (walked.fitRows ?? 0),
        forecast: {
          ...forecast,
          ...notes.check.unmatched.figure,
          advice: adviceFor(recipe, forecast, { ...asked, isSpecial, declinedFit }),
        },
        warnings: [
          ...unheard,
          ...read.warnings,
          ...notes.warnings(),
          ...walked.warnings,
          ...warningsAbout(recipe, requested, step === 0 && !walked.conditional, threshold),
        ],
      });
    },
  );
}

function warningsAbout(
  { space, solver, method, abstention }: Recipe,
  requested: Recipe,
  isAtFirstStep: boolean,
  threshold: number,
): string[] {
  return [
    ...(kindOf(space).warnings?.() ?? []),
    solver !== requested.solver &&
      'The hierarchy is too far from a tree for the fast solvers, so HiGHS chooses every set, slowly. Removing inner nodes may help.',
    method?.name === 'aps' &&
      'Plain aps can give sets over ten times the size of randomised-aps, which keeps the same promise.',
    method?.name === 'aps' &&
      threshold >= 1 &&
      !isAtFirstStep &&
      'The threshold is 1, so every set will hold every class, even for a row that is certain. Try --method randomised-aps.',
    isAtFirstStep && !abstention && wordsFor(space).allAnything,
  ].filter((warning) => warning !== false);
}
