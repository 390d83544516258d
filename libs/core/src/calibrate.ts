import { kindOf, wordsFor, type RowsOf, type Space } from '@hedgeset/kinds';
import {
  errorRatesFor,
  FORMAT_VERSION,
  guaranteeFor,
  recipeFor,
  seedOf,
  thresholdOf,
  type RateOptions,
  type SetSettings,
} from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import {
  FIT_OPTIONS,
  fitRecipe,
  openExamples,
  rescalingFitter,
  RowSeed,
  traceRows,
  type ExampleSource,
  type FitOptions,
  type RunOptions,
} from '@hedgeset/stages';
import {
  CONDITIONAL_OPTIONS,
  ConditionalPlan,
  withScoreMethod,
  type ConditionalOptions,
} from './conditional-plan';
import { refuseMistakenOptions } from './mistaken-options';
import { Model } from './model';
import type { Plan } from './plan';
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
  refuseMistakenOptions(options);
  const rates = errorRatesFor(options);
  const requested = recipeFor(withScoreMethod(options));
  const fitting = settingsOf(FIT_OPTIONS, options);
  const isShifted = (options.target ?? options.trafficCounts) !== undefined;
  const unshifted = new ConditionalPlan(settingsOf(CONDITIONAL_OPTIONS, options), rates, isShifted);

  // Read.
  const { space, ...read } = await openExamples(options, requested);
  const unfitted = { ...requested, space };
  const notes = new RowNotes(space);
  const shifted = await ShiftPlan.for(options, rates, unfitted, notes.profile);
  const plan: Plan = shifted ?? unshifted;

  // Set aside, and fit.
  const seed = new RowSeed(seedOf(options));
  const { random } = seed;
  const fitters = [rescalingFitter(space, fitting, shifted)];
  const { examples, fitRows, ...fitted } = await fitRecipe(
    unfitted,
    seed.watch(read.examples),
    fitting,
    fitters,
    random,
  );

  // Trace.
  const engine = await kindOf(space).engine(fitted.recipe, true);
  const { recipe } = engine;
  const spans = await traceRows(engine, notes.watch(examples, plan), options);

  // Walk.
  const { step, ...walked } = await plan.walk({ spans, recipe, fitRows, random });

  // Save.
  const recorded = { ...recipe, ...walked, ...notes.recorded, ...read.labels.habit };
  return Model.fromJSON({
    ...recorded,
    formatVersion: FORMAT_VERSION,
    threshold: thresholdOf(recipe, step),
    guarantee: guaranteeFor(rates, recorded),
    rows: spans.length + fitRows,
    fitRows: fitRows + (walked.fitRows ?? 0),
    warnings: [
      ...read.warnings,
      ...notes.warnings(),
      ...walked.warnings,
      ...(kindOf(space).warnings?.() ?? []),
      ...(recipe.solver === requested.solver ? [] : [FALLS_BACK_TO_HIGHS]),
      ...(step === 0 && !walked.conditional ? [wordsFor(space).allAnything] : []),
    ],
  });
}

const FALLS_BACK_TO_HIGHS =
  'The hierarchy is too far from a tree for the fast solvers, so HiGHS chooses every set, slowly. Removing inner nodes may help.';
