import { isMissedAt, marginAt, type MissedSpans } from '@hedgeset/walk';
import { watchEach, type Items } from '@hedgeset/formats';
import { kindOf, type Engine, type Example, type Recipe } from '@hedgeset/kinds';
import {
  stepForRow,
  stepOf,
  stepsOf,
  thresholdOf,
  type Steps,
  type TaskResult,
} from '@hedgeset/model';
import type { Random } from '@hedgeset/stats';
import { collect } from '../collect';
import type { Fitted } from '../fit/fitted';
import type { PathName, Plan, Traced, TracedRow, Walked } from '../plans/plan';
import { mapRows, type Run } from './map-rows';
import { usesHighs } from './row-cost';
import { UnlikelyRows, type Held } from './unlikely-rows';

const ALWAYS_MISSED: MissedSpans = [1];

/** Each row's whole path, in order, beside what the plan needs to know of it. */
export async function traceRows<Key, Name extends PathName>(
  plan: Plan<Key, Name>,
  engine: Engine,
  examples: Items<Example>,
  run: Run,
  from: Steps = 0,
): Promise<TracedRow<Key, Name>[]> {
  const keys: Key[] = [];
  const keyed = watchEach(examples, (example) => keys.push(plan.keyOf(example, engine.recipe)));
  const paths = await collect(mapRows(engine, { name: plan.path, step: from }, keyed, run));
  return paths.flat().map((path, row) => ({ key: keys[row], path: path as TaskResult<Name> }));
}

/** Whole paths, which any plan like this one can walk at any rate. */
export async function traceWhole(plan: Plan, fitted: Fitted, run: Run): Promise<Traced> {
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
export async function trace(plan: Plan, fitted: Fitted, run: Run): Promise<Traced> {
  const { engine } = fitted;
  if (plan.path === 'bid' || !gainsByStartingLate(engine.recipe))
    return traceWhole(plan, fitted, run);
  const unlikely = new UnlikelyRows(plan.rates);
  const early = await traceWhole(
    plan,
    { ...fitted, examples: unlikely.takeFrom(fitted.examples) },
    run,
  );
  const rows = new Array<TracedRow>(early.rows.length + unlikely.held.length);
  early.rows.forEach((row, i) => (rows[unlikely.passedOn[i]] = row));
  for (const { example, position } of unlikely.held)
    rows[position] = { key: plan.keyOf(example, early.recipe), path: ALWAYS_MISSED };

  let done = early.rows.length;
  const traceFrom = async (some: readonly Held[], from: Steps): Promise<TracedRow[]> => {
    const onProgress = (more: number): void => run.onProgress?.(done + more);
    const examples = some.map(({ example }) => example);
    return traceRows(plan, engine, examples, { ...run, onProgress }, from);
  };
  const settle = (some: readonly Held[], traced: readonly TracedRow[]): void => {
    some.forEach(({ position }, i) => (rows[position] = traced[i]));
    done += some.length;
  };
  const sameDraws = replaying(fitted.random);
  for (let waiting = unlikely.held; waiting.length > 0;) {
    const from = shortOf(engine.recipe, await plan.walk({ ...early, rows, random: sameDraws() }));
    const startOf = ({ example }: Held): number =>
      stepForRow(from, example, engine.recipe) as number;
    const late = waiting.filter((row) => startOf(row) > 0);
    const traced = await traceFrom(late, from);
    // Where a row counts from its first miss, one that is covered at its start may have had that before.
    const isKnown = (i: number): boolean =>
      !plan.countsFromFirstMiss || isMissedAt(traced[i].path as MissedSpans, startOf(late[i]));
    settle(
      late.filter((_, i) => isKnown(i)),
      traced.filter((_, i) => isKnown(i)),
    );
    // Too many were put off in these rows' stratum, so the likelier half wait no longer.
    const stuck = waiting.filter((row) => startOf(row) === 0);
    waiting = stuck.slice(0, Math.floor(stuck.length / 2));
    const whole = [...late.filter((_, i) => !isKnown(i)), ...stuck.slice(waiting.length)];
    settle(whole, await traceFrom(whole, 0));
  }
  return { ...early, rows, random: sameDraws() };
}

/** A miss counts for a margin past its end, so a path must be known from a little before the walk's end. */
function shortOf(recipe: Recipe, { step, conditional }: Walked): Steps {
  const earlier = (end: number): number => thresholdOf(recipe, end - 2 * marginAt(end));
  const thresholds = conditional?.thresholds.map((each) => earlier(stepOf(recipe, each)));
  return stepsOf(recipe, earlier(step), conditional && { ...conditional, thresholds: thresholds! });
}

/** Each call gives the same draws again, from the first. */
function replaying(random: Random): () => Random {
  const draws: number[] = [];
  return () => {
    let next = 0;
    return () => (draws[next++] ??= random());
  };
}

/** An uncapped space needs no search, and the others trace a whole path whatever is asked. */
function gainsByStartingLate(recipe: Recipe): boolean {
  const { method, multiLabel, space } = recipe;
  return !method && !multiLabel && !usesHighs(recipe) && !kindOf(space).solving?.isUncapped;
}
