import type { Bid, ErrorRates } from '@hedgeset/calibration';
import type { Engine, Example, Measure } from '@hedgeset/kinds';
import { stepForRow, stepsOf, thresholdOf, type Steps } from '@hedgeset/model';
import { traceRows, type Plan, type Tracing } from '@hedgeset/stages';
import type { Pool } from './pool';

/** What one plan's walk gives the held-out rows. */
export interface Trial {
  readonly rates: ErrorRates;
  readonly warnings: readonly string[];
  /** Both by held-out row. */
  readonly steps: readonly number[];
  readonly measures: readonly Measure[];
}

/** Walks once for each plan, over rows that are traced only once, and measures each walk on `test`. */
export async function sweep(
  engine: Engine,
  plans: readonly Plan[],
  { examples, setAside, random }: Pool,
  test: readonly Example[],
): Promise<Trial[]> {
  const { recipe } = engine;
  const walking = rememberingBids(engine);
  let traced: Promise<unknown[]> | undefined;
  const trace = ((name) =>
    (traced ??= traceRows(engine, name, examples, { threads: 1 }))) as Tracing['trace'];
  const walks: (Pick<Trial, 'rates' | 'warnings'> & { steps: Steps })[] = [];
  for (const plan of plans) {
    for (const example of examples) plan.add(example);
    const { step, conditional, warnings } = await plan.walk({
      engine: walking,
      setAside,
      rows: examples.length,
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
    return steps.map((step) => ({ step, measure: measures[distinct.indexOf(step)] }));
  });
  return walks.map(({ rates, warnings }, walk) => ({
    rates,
    warnings,
    steps: byRow.map((row) => row[walk].step),
    measures: byRow.map((row) => row[walk].measure),
  }));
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
