import { createEngine } from './create-engine';
import type { PredictionSet } from './engine';
import { stepOf } from './threshold';
import { recipeFor, type SetSettings } from './recipe';
import { readInputs } from './rows/examples';
import { openRows, type Rows } from './rows/open-rows';
import { EvidenceReader } from './rows/evidence-reader';
import { mapRows, type RunOptions } from './threads/map-rows';

export interface SolveOptions extends SetSettings, RunOptions {
  readonly rows: Rows;
  /** The price of a class under the price rule; the mass to reach under the mass rule. */
  readonly threshold: number;
}

/** Each row's best set at a threshold of your own. It carries no guarantee. */
export async function* solve(options: SolveOptions): AsyncGenerator<PredictionSet> {
  const recipe = recipeFor(options);
  const step = stepOf(recipe, options.threshold);
  const { space, rows } = await openRows(options.rows, recipe.space);
  const engine = await createEngine({ ...recipe, space }, false);
  const inputs = readInputs(rows, new EvidenceReader(space, recipe.scoreType));
  for await (const sets of mapRows(engine, { name: 'answer', step }, inputs, options)) yield* sets;
}
