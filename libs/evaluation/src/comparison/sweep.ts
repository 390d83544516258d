import type { Bid, ErrorRates } from '@hedgeset/calibration';
import type { Engine, Example, Measure } from '@hedgeset/kinds';
import { runTask, stepForRow, stepsOf, thresholdOf, type Steps } from '@hedgeset/model';
import type { Plan, Tracing } from '@hedgeset/stages';
import type { Pool } from './pool';

/** What one plan's walk gives the held-out rows. */
export interface Trial {
  readonly rates: ErrorRates;
  readonly warnings: readonly string[];
  /** Both by held-out row. */
  readonly steps: readonly number[];
  readonly measures: readonly Measure[];
}

/** The first so many of the pool's rows calibrate, and each walk is measured on `test`. */
export type Sweep = (
  plans: readonly Plan[],
  calibrationRows: number,
  test: readonly Example[],
  onProgress: (share: number) => void,
) => Promise<Trial[]>;

/** Walks once for each plan. A row is traced only once, however many plans and samples it is in. */
export function sweeper(engine: Engine, { examples, setAside, random }: Pool): Sweep {
  const { recipe } = engine;
  const walking = rememberingBids(engine);
  const traced: unknown[] = [];
  return async (plans, rows, test, onProgress) => {
    const work = rows - traced.length + test.length;
    let done = 0;
    const trace = ((name) => {
      for (const example of examples.slice(traced.length, rows)) {
        traced.push(runTask(engine, { name, step: 0, batch: [example] })[0]);
        onProgress(++done / work);
      }
      return Promise.resolve(traced);
    }) as Tracing['trace'];
    const walks: (Pick<Trial, 'rates' | 'warnings'> & { steps: Steps })[] = [];
    for (const plan of plans) {
      for (const example of examples.slice(0, rows)) plan.add(example);
      const { step, conditional, warnings } = await plan.walk({
        engine: walking,
        setAside,
        rows,
        random,
        trace,
        hasWholePaths: true,
      });
      const steps = stepsOf(recipe, thresholdOf(recipe, step), conditional);
      walks.push({ rates: plan.rates, warnings, steps });
    }

    const byRow = test.map((example) => {
      const steps = walks.map((walk) => stepForRow(walk.steps, example, recipe.space) as number);
      const distinct = [...new Set(steps)].sort((a, b) => a - b);
      const measures = engine.measureAt(example, distinct);
      onProgress(++done / work);
      return { steps, measures: steps.map((step) => measures[distinct.indexOf(step)]) };
    });
    return walks.map(({ rates, warnings }, walk) => ({
      rates,
      warnings,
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
