import { lastPassingStep, missCountTest, type MissedSpans } from '@hedgeset/calibration';
import { likelyTypos } from '@hedgeset/dag';
import { LAST_STEP } from '@hedgeset/solver';
import { seededRandom } from '@hedgeset/stats';
import { createEngine } from './create-engine';
import { thresholdOf } from './threshold';
import { fitRecipe, type FitOptions } from './fitting/fit-recipe';
import { errorRatesFor, guaranteeFor } from './guarantee';
import { Model } from './model';
import { FORMAT_VERSION, type ModelFile } from './model-file';
import { recipeFor, requireSeed, type SetSettings } from './recipe';
import { ProfileBuilder, watchedClasses } from './monitor/profile';
import { readExamples, type Example } from './rows/examples';
import { LabelReader, type LabelOptions } from './rows/label-reader';
import { openRows, type Rows } from './rows/open-rows';
import { EvidenceReader } from './rows/evidence-reader';
import { SanityCheck } from './rows/sanity-check';
import { ShiftPlan, type ShiftOptions } from './shift/shift-plan';
import { mapRows, type RunOptions } from './threads/map-rows';

export interface CalibrateOptions
  extends SetSettings, LabelOptions, RunOptions, ShiftOptions, FitOptions {
  /** Labelled rows that the scoring model was not trained on. They are read once. */
  readonly rows: Rows;
  /** The allowed miss rate; 0.1 by default. */
  readonly epsilon?: number;
  /** Makes the guarantee PAC: the chance that the miss rate is above `epsilon` after all. */
  readonly delta?: number | null;
  /** For the methods that draw at random; 0 by default. */
  readonly seed?: number;
}

/** Finds the smallest sets that still meet the guarantee. */
export async function calibrate(options: CalibrateOptions): Promise<Model> {
  const rates = errorRatesFor(options);
  const requested = recipeFor(options);
  const random = seededRandom(requireSeed(options.seed));
  const {
    space,
    rows,
    isUnordered,
    warnings: readingWarnings,
  } = await openRows(options.rows, requested.space);
  const scores = new EvidenceReader(space, requested.scoreType);
  const labels = new LabelReader(space, options.labelKind, isUnordered);
  const watched = watchedClasses(space);
  const profile = watched && new ProfileBuilder(watched);
  const plan = await ShiftPlan.for(options, rates, space, scores, profile);
  const fitted = await fitRecipe(
    { ...requested, space },
    readExamples(rows, scores, labels),
    options,
    plan,
    random,
  );

  const engine = await createEngine(fitted.recipe);
  const check = new SanityCheck();
  async function* noted(): AsyncGenerator<Example> {
    for await (const example of fitted.examples) {
      check.add(example);
      plan?.addSource(example);
      profile?.addSource(example.scores);
      yield example;
    }
  }
  const spans: MissedSpans[] = [];
  for await (const batch of mapRows(engine, { name: 'missedSpans', step: 0 }, noted(), options)) {
    spans.push(...batch);
  }
  const { step, shift } = plan
    ? await plan.walk(spans, random)
    : {
        step: lastPassingStep(spans, missCountTest(spans.length, rates, fitted.fitRows), LAST_STEP),
        shift: undefined,
      };

  const { recipe } = engine;
  const warnings = [...readingWarnings, ...check.warnings(), ...(plan?.warnings ?? [])];
  if (space.kind === 'hierarchy') warnings.push(...likelyTypos(space));
  if (labels.kind === 'position-from-1' && options.labelKind === undefined) {
    warnings.push('The labels were read as column positions counted from 1.');
  }
  if (recipe.solver !== requested.solver) {
    warnings.push(
      'The hierarchy is too far from a tree for the fast solvers, so HiGHS chooses every set, slowly. Removing inner nodes may help.',
    );
  }
  if (step === 0 && space.kind !== 'code') {
    warnings.push(
      'Every set is "anything": too many true labels have a score of 0 for anything smaller to be safe. Raise epsilon, or give fuller scores.',
    );
  }
  return Model.fromJSON({
    ...recipe,
    formatVersion: FORMAT_VERSION,
    threshold: thresholdOf(recipe, step),
    guarantee: guaranteeFor(rates, { shift, space }),
    rows: spans.length + fitted.fitRows,
    fitRows: fitted.fitRows,
    shift,
    profile: profile?.build(),
    warnings,
  } satisfies ModelFile);
}
