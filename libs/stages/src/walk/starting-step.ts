import { allowedMisses, type ErrorRates } from '@hedgeset/calibration';
import type { Engine, Example } from '@hedgeset/kinds';
import { clopperPearson, greatestCountBelow } from '@hedgeset/stats';
import { usesHighs } from '../fit/gain';

const MOST_ROWS = 2000;
/** A walk that fails at its start ends on "anything", so each of the two samples gets this much room for luck. */
const RISK = 1e-4;
/** The search is over steps from 2^20 to 2^50, about 1e-9 to 1, down to half a doubling. */
const POWERS = { least: 20, most: 50, halvings: 6 };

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
  if (allowed <= 0 || engine.recipe.method || engine.recipe.multiLabel || usesHighs(engine.recipe))
    return 0;
  const sample = setAside.slice(0, MOST_ROWS);
  const [safeRate] = clopperPearson(allowed, rows, 2 * RISK);
  return stepMissing(engine, sample, greatestCountBelow(RISK, sample.length, safeRate));
}

/** A step far along the path at which at most `mostMisses` of the rows are missed. */
export function stepMissing(
  engine: Engine,
  examples: readonly Example[],
  mostMisses: number,
): number {
  if (mostMisses < 0) return 0;
  let [low, high, found] = [POWERS.least, POWERS.most, 0];
  for (let halving = 0; halving < POWERS.halvings; halving++) {
    const power = (low + high) / 2;
    const step = Math.round(2 ** power);
    let misses = 0;
    const passes = examples.every(
      (example) => engine.measureAt(example, [step])[0].covered || ++misses <= mostMisses,
    );
    if (passes) [low, found] = [power, step];
    else high = power;
  }
  return found;
}
