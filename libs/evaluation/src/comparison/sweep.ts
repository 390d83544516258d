import type { Bid, ErrorRates } from '@hedgeset/calibration';
import type { Engine, Example, Measure } from '@hedgeset/kinds';
import { runTask, stepForRow, stepsOf, thresholdOf, type Steps } from '@hedgeset/model';
import { LAST_STEP } from '@hedgeset/solver';
import type { Plan, Tracing } from '@hedgeset/stages';
import type { Pool } from './pool';

/** What one plan's walk gives the rows that it walked. */
export interface Trial {
  readonly rates: ErrorRates;
  readonly warnings: readonly string[];
  /** How many thresholds a row's miss stopped. */
  readonly stops: number;
  /** Both by row. */
  readonly steps: readonly number[];
  readonly measures: readonly Measure[];
}

/** The first so many of the pool's rows calibrate, and are measured at the thresholds that they give. */
export type Sweep = (
  plans: readonly Plan[],
  rows: number,
  onProgress: (share: number) => void,
) => Promise<Trial[]>;

/** Walks once for each plan. A row is traced only once, however many plans and samples it is in. */
export function sweeper(engine: Engine, { examples, setAside, random }: Pool): Sweep {
  const { recipe } = engine;
  const walking = rememberingBids(engine);
  const traced: unknown[] = [];
  return async (plans, rows, onProgress) => {
    const sample = examples.slice(0, rows);
    const work = 2 * rows - traced.length;
    let done = 0;
    const trace = ((name) => {
      for (const example of sample.slice(traced.length)) {
        traced.push(runTask(engine, { name, step: 0, batch: [example] })[0]);
        onProgress(++done / work);
      }
      return Promise.resolve(traced);
    }) as Tracing['trace'];
    const walks: (Pick<Trial, 'rates' | 'warnings' | 'stops'> & { steps: Steps })[] = [];
    for (const plan of plans) {
      for (const example of sample) plan.add(example);
      const { step, conditional, warnings } = await plan.walk({
        engine: walking,
        setAside,
        rows,
        random,
        trace,
        hasWholePaths: true,
      });
      const steps = stepsOf(recipe, thresholdOf(recipe, step), conditional);
      const ends = typeof steps === 'object' && 'byBand' in steps ? steps.byBand : [step];
      const stops = ends.filter((end) => end > 0 && end < LAST_STEP).length;
      walks.push({ rates: plan.rates, warnings, stops, steps });
    }

    const byRow = sample.map((example) => {
      const steps = walks.map((walk) => stepForRow(walk.steps, example, recipe.space) as number);
      const distinct = [...new Set(steps)].sort((a, b) => a - b);
      const measures = engine.measureAt(example, distinct);
      onProgress(++done / work);
      return { steps, measures: steps.map((step) => measures[distinct.indexOf(step)]) };
    });
    return walks.map((walked, walk) => ({
      ...walked,
      steps: byRow.map((row) => row.steps[walk]),
      measures: byRow.map((row) => row.measures[walk]),
    }));
  };
}

/** Every walk asks for the bids of the same set-aside rows. */
function rememberingBids(engine: Engine): Engine {
  if (engine.bid === undefined) return engine;
  const bids = new Map<Example, Bid | undefined>();
  return {
    ...engine,
    bid(example) {
      if (!bids.has(example)) bids.set(example, engine.bid!(example));
      return bids.get(example);
    },
  };
}
