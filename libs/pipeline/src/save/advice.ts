import { InputError } from '@hedgeset/errors';
import { kindOf, type Example } from '@hedgeset/kinds';
import {
  engineFor,
  optionsIn,
  recipeOf,
  refusalOf,
  resolve,
  type Forecast,
  type Spec,
  type SpecOptions,
} from '@hedgeset/model';
import { seededRandom, shuffled } from '@hedgeset/stats';
import { collect } from '../collect';
import { fit, runFits, setAside, type Job } from '../fit/fit';
import type { Fitted } from '../fit/fitted';
import { stepsAfter } from '../plans/plan';
import { planFor } from '../plans/plan-for';
import type { Run } from '../trace/map-rows';
import { usesHighs } from '../trace/row-cost';
import { trace } from '../trace/trace';
import { forecastOf } from './forecast';
import { suggestionsFor } from './suggestions';

/** The fit, with a uniform sample of the rows that it left. */
type Seen = Fitted & { readonly examples: readonly Example[]; readonly rows: number };

const MOST_TRIALS = 3;
/** A trial takes every row of a small file, so that it ends as the advised calibration will. */
const TRIAL_ROWS = { least: 400, share: 0.03 };

/** The first suggestion that gives better answers when it is tried; nothing if none does. */
export async function adviceFor(
  job: Job,
  seen: Seen,
  forecast: Forecast,
  run: Run,
): Promise<string | undefined> {
  const { spec, recipe } = job;
  // A sample is too small for a shift's weights, and HiGHS too slow.
  if (spec.population || usesHighs(seen.engine.recipe)) return undefined;
  const possible = suggestionsFor(spec, forecast)
    .map((suggestion) => ({ ...suggestion, asked: { ...optionsIn(spec), ...suggestion.change } }))
    .filter(({ asked }) => refusalOf(asked, kindOf(recipe.space)) === undefined);
  for (const { asked, wordsIfBetter } of possible.slice(0, MOST_TRIALS)) {
    const tried = await tryOut(asked, job, seen, run).catch(unlessRefused);
    const words = tried && wordsIfBetter(tried);
    if (words) return words;
  }
  return undefined;
}

/** The rows may be too few for the change, or the space unable to abstain. */
function unlessRefused(error: unknown): undefined {
  if (error instanceof InputError) return undefined;
  throw error;
}

async function tryOut(asked: SpecOptions, was: Job, seen: Seen, run: Run): Promise<Forecast> {
  const { space } = was.recipe;
  const { spec } = resolve(asked, space);
  const job = { spec, recipe: recipeOf(spec, space), plan: planFor(spec) };
  const most = Math.max(TRIAL_ROWS.least, Math.round(TRIAL_ROWS.share * seen.rows));
  const sample =
    seen.examples.length > most
      ? shuffled(seen.examples, seededRandom(0)).slice(0, most)
      : seen.examples;
  // Each row is traced, and then forecast.
  run.pace?.begin('advising', { rows: 2 * sample.length });
  const fitted = keepsItsFit(spec, was.spec, seen)
    ? await withPlansFit(job, { ...seen, examples: sample, setAside: seen.setAside.slice(0, most) })
    : await fitAnew(job, sample);
  const walked = await job.plan.walk(await trace(job.plan, fitted, run));
  return forecastOf(fitted.engine, fitted.examples, stepsAfter(fitted.engine.recipe, walked), run);
}

function keepsItsFit(spec: Spec, was: Spec, { setAside: rows }: Seen): boolean {
  return rows.length > 0 && spec.scores.fit === was.scores.fit;
}

/** The scores stay as they were fitted, on more rows than a trial has. */
async function withPlansFit({ plan, recipe }: Job, seen: Seen): Promise<Seen> {
  const { engine, setAside: rows, random } = seen;
  const own = plan.fitter?.(seen.rows + rows.length);
  const changed = {
    ...engine.recipe,
    method: undefined,
    abstention: undefined,
    massByPrice: undefined,
    ...recipe,
  };
  return {
    ...seen,
    engine: await engineFor(await runFits(own ? [own] : [], changed, rows, random)),
  };
}

async function fitAnew(job: Job, sample: readonly Example[]): Promise<Seen> {
  const drawn = await setAside(job, sample);
  try {
    const fitted = await fit(job, drawn);
    const examples = await collect(fitted.examples);
    return { ...fitted, examples, rows: examples.length };
  } finally {
    await drawn.draw.close();
  }
}
