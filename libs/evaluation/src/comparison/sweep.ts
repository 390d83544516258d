import type { ErrorRates } from '@hedgeset/walk';
import type { Measure } from '@hedgeset/kinds';
import type { Steps } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import {
  measure,
  stepsAfter,
  traceRows,
  type Plan,
  type RunOptions,
  type Traced,
  type Walked,
} from '@hedgeset/pipeline';
import type { Pool } from './pool';

/** What one plan's walk gives the rows that it walked. */
export interface Trial {
  readonly rates: ErrorRates;
  readonly warnings: readonly string[];
  /** How many thresholds a row's miss stopped. */
  readonly stops: number;
  readonly steps: Steps;
  /** By row. */
  readonly measures: readonly Measure[];
}

/**
 * Walks the first `rows` of the pool once for each plan, and measures them at the thresholds that they
 * give. Those that an `earlier` sweep traced are not traced again.
 */
export async function sweep(
  plans: readonly Plan[],
  { engine, examples }: Pool,
  rows: number,
  earlier: Traced,
  onProgress: (share: number) => void,
): Promise<{ trials: Trial[]; traced: Traced }> {
  const fresh = examples.slice(earlier.rows.length, rows);
  const runAfter = (before: number): RunOptions => ({
    threads: 1,
    onProgress: (done: number) => onProgress((before + done) / (fresh.length + rows)),
  });
  const more = await traceRows(plans[0], engine, fresh, runAfter(0));
  const traced = { ...earlier, rows: earlier.rows.concat(more) };
  const walks: Walked[] = [];
  for (const plan of plans) walks.push(await plan.walk(traced));
  const ends = walks.map((walked) => stepsAfter(engine.recipe, walked));
  const measures = await measure(engine, examples.slice(0, rows), ends, runAfter(fresh.length));
  const trials = ends.map((steps, walk) => {
    const { step, warnings } = walks[walk];
    const each = typeof steps === 'object' && 'byBand' in steps ? steps.byBand : [step];
    const stops = each.filter((end) => end > 0 && end < LAST_STEP).length;
    return { rates: plans[walk].rates, warnings, stops, steps, measures: measures[walk] };
  });
  return { trials, traced };
}
