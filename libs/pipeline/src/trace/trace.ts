import { marginAt, type MissedSpans } from '@hedgeset/walk';
import { watchEach, type Items } from '@hedgeset/formats';
import { kindOf, type Engine, type Example, type Recipe } from '@hedgeset/kinds';
import type { Steps, TaskResult } from '@hedgeset/model';
import { collect } from '../collect';
import type { Fitted } from '../fit/fitted';
import type { PathName, Plan, Traced, TracedRow } from '../plans/plan';
import { mapRows, type RunOptions } from './map-rows';
import { usesHighs } from './row-cost';
import { UnlikelyRows } from './unlikely-rows';

const ALWAYS_MISSED: MissedSpans = [1];

/** Each row's whole path, in order, beside what the plan needs to know of it. */
export async function traceRows<Key, Name extends PathName>(
  plan: Plan<Key, Name>,
  engine: Engine,
  examples: Items<Example>,
  run: RunOptions,
  from: Steps = 0,
): Promise<TracedRow<Key, Name>[]> {
  const keys: Key[] = [];
  const keyed = watchEach(examples, (example) => keys.push(plan.keyOf(example, engine.recipe)));
  const paths = await collect(mapRows(engine, { name: plan.path, step: from }, keyed, run));
  return paths.flat().map((path, row) => ({ key: keys[row], path: path as TaskResult<Name> }));
}

/** Whole paths, which any plan like this one can walk at any rate. */
export async function traceWhole(plan: Plan, fitted: Fitted, run: RunOptions): Promise<Traced> {
  const { engine, examples, setAside, random } = fitted;
  const rows = await traceRows(plan, engine, examples, run);
  const pilot = await traceRows(plan, engine, setAside.slice(0, plan.pilotRows ?? 0), {
    ...run,
    onProgress: undefined,
  });
  return { recipe: engine.recipe, rows, setAside, pilot, random };
}

/**
 * Paths on which the plan's walk ends where it would on whole ones, though some start late.
 *
 * The rows with the least likely truth are the dearest to trace, as the largest sets are in doubt. They
 * first count as always missed. A step that passes even so passes in truth, so they are traced from there.
 */
export async function trace(plan: Plan, fitted: Fitted, run: RunOptions): Promise<Traced> {
  if (!plan.countsMisses || !gainsByStartingLate(fitted.engine.recipe))
    return traceWhole(plan, fitted, run);
  const unlikely = new UnlikelyRows(plan.rates);
  const early = await traceWhole(
    plan,
    { ...fitted, examples: unlikely.takeFrom(fitted.examples) },
    run,
  );
  const putOff = unlikely.rows;
  if (putOff.length === 0) return early;

  const atWorst = putOff.map((example) => ({
    key: plan.keyOf(example, early.recipe),
    path: ALWAYS_MISSED,
  }));
  const { step } = await plan.walk({ ...early, rows: early.rows.concat(atWorst) });
  const onProgress = (done: number): void => run.onProgress?.(early.rows.length + done);
  // A miss counts for a margin past its end.
  const from = step - 2 * marginAt(step);
  const late = await traceRows(plan, fitted.engine, putOff, { ...run, onProgress }, from);
  return { ...early, rows: early.rows.concat(late) };
}

/** An uncapped space needs no search, and the others trace a whole path whatever is asked. */
function gainsByStartingLate(recipe: Recipe): boolean {
  const { method, multiLabel, space } = recipe;
  return !method && !multiLabel && !usesHighs(recipe) && !kindOf(space).solving?.isUncapped;
}
