import { kindOf, type PredictionSet } from '@hedgeset/kinds';
import { recipeFor, stepOf, type SetSettings } from '@hedgeset/model';
import { mapRows, openRows, readInputs, type Rows, type RunOptions } from '@hedgeset/stages';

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
  const engine = await kindOf(space).engine({ ...recipe, space }, false);
  const inputs = readInputs(rows, engine.recipe);
  for await (const sets of mapRows(engine, { name: 'answer', step }, inputs, options)) yield* sets;
}
