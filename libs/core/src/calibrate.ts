import { lastPassingStep, missCountTest, type MissedSpans } from '@hedgeset/calibration';
import { likelyTypos } from '@hedgeset/dag';
import { LAST_STEP } from '@hedgeset/solver';
import {
  ConditionalPlan,
  withScoreMethod,
  type ConditionalOptions,
} from './conditional/conditional-plan';
import { createEngine } from './create-engine';
import { fitRecipe, type FitOptions } from './fitting/fit-recipe';
import { RowSeed } from './fitting/row-seed';
import { errorRatesFor, guaranteeFor } from './guarantee';
import { requireSeed } from './method';
import { refuseMistakenOptions } from './mistaken-options';
import { Model } from './model';
import { FORMAT_VERSION, type ModelFile } from './model-file';
import { ProfileBuilder, watchedClasses } from './monitor/profile';
import { recipeFor, type Recipe, type SetSettings } from './recipe';
import { openExamples, type Example, type ExampleSource } from './rows/examples';
import { SanityCheck } from './rows/sanity-check';
import { ShiftPlan, type ShiftOptions } from './shift/shift-plan';
import { mapRows, type RunOptions } from './threads/map-rows';
import { thresholdOf } from './threshold';

export interface CalibrateOptions
  extends ExampleSource, SetSettings, RunOptions, ShiftOptions, FitOptions, ConditionalOptions {
  /** The allowed miss rate; 0.1 by default. */
  readonly epsilon?: number;
  /** Makes the guarantee PAC: the chance that the miss rate is above `epsilon` after all. */
  readonly delta?: number | null;
}

/** Finds the smallest sets that still meet the guarantee. The rows must be new to the model that scored them. */
export async function calibrate(options: CalibrateOptions): Promise<Model> {
  refuseMistakenOptions(options);
  const rates = errorRatesFor(options);
  const requested = recipeFor(withScoreMethod(options));
  const seed = new RowSeed(requireSeed(options.seed));
  const { random } = seed;
  const strata = new ConditionalPlan(
    options,
    (options.target ?? options.trafficCounts) !== undefined,
  );
  const {
    space,
    reader,
    examples,
    labels,
    warnings: readingWarnings,
  } = await openExamples(options, requested);
  const watched = watchedClasses(space);
  const profile = watched && new ProfileBuilder(watched);
  const shiftPlan = await ShiftPlan.for(options, rates, space, reader, profile);
  const fitted = await fitRecipe(
    { ...requested, space },
    seed.watch(examples),
    options,
    shiftPlan,
    random,
  );

  const check = new SanityCheck();
  let severalLabels: true | undefined;
  async function* noted(): AsyncGenerator<Example> {
    for await (const example of fitted.examples) {
      if (new Set<unknown>(example.references ?? example.truth).size > 1) severalLabels = true;
      check.add(example);
      strata.add(example);
      shiftPlan?.addSource(example);
      profile?.addSource(example.scores);
      yield example;
    }
  }
  const engine = await createEngine(fitted.recipe);
  const spans: MissedSpans[] = [];
  for await (const batch of mapRows(engine, { name: 'missedSpans', step: 0 }, noted(), options))
    spans.push(...batch);

  const { recipe } = engine;
  const shifted = await shiftPlan?.walk(spans, random);
  const stratified = strata.walk(spans, recipe, rates, random);
  const step =
    shifted?.step ??
    stratified?.steps.reduce((least, each) => Math.min(least, each)) ??
    lastPassingStep(spans, missCountTest(spans.length, rates, fitted.fitRows), LAST_STEP);
  const conditional = stratified && {
    by: strata.by!,
    thresholds: stratified.steps.map((each) => thresholdOf(recipe, each)),
    rows: stratified.rows,
    groups: stratified.groups,
    clusters: stratified.clusters,
  };
  return Model.fromJSON({
    ...recipe,
    ...labels.habit,
    formatVersion: FORMAT_VERSION,
    threshold: thresholdOf(recipe, step),
    guarantee: guaranteeFor(rates, { space, conditional, shift: shifted?.shift }),
    rows: spans.length + fitted.fitRows,
    fitRows: fitted.fitRows + (stratified?.fitRows ?? 0),
    severalLabels,
    shift: shifted?.shift,
    conditional,
    rankedSteps: strata.rankedSteps(spans, recipe),
    profile: profile?.build(),
    warnings: [
      ...readingWarnings,
      ...check.warnings(),
      ...(shiftPlan?.warnings ?? []),
      ...(stratified?.warnings ?? []),
      ...warningsAbout(recipe, requested, step === 0 && !stratified),
    ],
  } satisfies ModelFile);
}

function warningsAbout(
  { space, solver }: Recipe,
  requested: Recipe,
  isAlwaysAnything: boolean,
): string[] {
  const warnings = space.kind === 'hierarchy' ? likelyTypos(space) : [];
  if (solver !== requested.solver) {
    warnings.push(
      'The hierarchy is too far from a tree for the fast solvers, so HiGHS chooses every set, slowly. Removing inner nodes may help.',
    );
  }
  if (isAlwaysAnything) {
    warnings.push(
      space.kind === 'code'
        ? 'Every completion is one hole: too many differ from their labels throughout, or do not parse. Raise epsilon, and check the language and the tokens.'
        : 'Every set is "anything": too many true labels have a score near 0 for anything smaller to be safe. Raise epsilon, or give fuller scores.',
    );
  }
  return warnings;
}
