import { allowedMisses, type ErrorRates } from '@hedgeset/calibration';
import type { Engine, Example, Recipe } from '@hedgeset/kinds';
import { clopperPearson, greatestCountBelow } from '@hedgeset/stats';
import { usesHighs } from '../fit/gain';

const MOST_ROWS = 2000;
/** A walk that fails at its start ends on "anything", so each of the two samples gets this much room for luck. */
const RISK = 1e-4;
/** From about 1 down to 1e-9, nearly half a doubling apart. */
const STEPS_TRIED = Array.from({ length: 63 }, (_, i) =>
  Math.round(2 ** (50 - (30 * (i + 1)) / 64)),
);

/**
 * A step at which `rows` others are all but sure to pass, judged on rows that are set aside. The walk
 * may jump there from "anything", past the large sets, which are the dearest to solve. 0 if in doubt.
 */
export function startingStep(
  engine: Engine,
  setAside: readonly Example[],
  rows: number,
  rates: ErrorRates,
): number {
  const allowed = allowedMisses(rows, rates);
  if (allowed <= 0 || !canStartLate(engine.recipe)) return 0;
  const sample = setAside.slice(0, MOST_ROWS);
  const [safeRate] = clopperPearson(allowed, rows, 2 * RISK);
  return stepMissing(engine, sample, greatestCountBelow(RISK, sample.length, safeRate));
}

/** The others trace a whole path whatever is asked. */
export function canStartLate(recipe: Recipe): boolean {
  return !recipe.method && !recipe.multiLabel && !usesHighs(recipe);
}

/** A step far along the path at which at most `mostMisses` of the rows are missed. */
export function stepMissing(
  engine: Engine,
  examples: readonly Example[],
  mostMisses: number,
): number {
  if (mostMisses < 0) return 0;
  /** Drops the rows that are covered, until too many are known to be missed. */
  const inDoubt = (rows: readonly Example[], step: number): Example[] => {
    let misses = 0;
    return rows.filter((row) => misses > mostMisses || (!covers(engine, row, step) && ++misses));
  };
  // From the small sets up, so that no set is solved that is larger than it has to be.
  let suspects = examples;
  for (const step of STEPS_TRIED) {
    suspects = inDoubt(suspects, step);
    // Sets need not be nested, so a row that was dropped may be missed here.
    if (suspects.length <= mostMisses) suspects = inDoubt(examples, step);
    if (suspects.length <= mostMisses) return step;
  }
  return 0;
}

function covers(engine: Engine, example: Example, step: number): boolean {
  return engine.covers?.(example, step) ?? engine.measureAt(example, [step])[0].covered;
}
