import type { MissedSpans } from '@hedgeset/calibration';
import type { Random } from '@hedgeset/stats';
import type { Engine, Measure } from '../engine';
import { fitRecipe } from '../fitting/fit-recipe';
import { recipeFor, type Recipe, type SetSettings } from '../recipe';
import { openExamples, type Example, type ExampleSource } from '../rows/examples';
import { mapRows, type RunOptions } from '../threads/map-rows';
import { collect } from '../collect';

/** Labelled rows in memory, with whatever they need fitted already done on others. */
export interface Pool {
  readonly recipe: Recipe;
  readonly examples: readonly Example[];
  readonly warnings: readonly string[];
}

/** Past `mostRows`, a uniform sample is kept. */
export async function readPool(
  options: ExampleSource & Pick<SetSettings, 'space' | 'scoreType'>,
  random: Random,
  mostRows = Infinity,
): Promise<Pool> {
  const requested = recipeFor({ space: options.space, scoreType: options.scoreType });
  const { space, examples, warnings } = await openExamples(options, requested);
  const sample: Example[] = [];
  let seen = 0;
  for await (const example of examples) {
    const place = seen++ < mostRows ? sample.length : Math.floor(random() * seen);
    if (place < mostRows) sample[place] = example;
  }
  const fitted = await fitRecipe({ ...requested, space }, sample, {}, undefined, random);
  return { recipe: fitted.recipe, examples: await collect(fitted.examples), warnings };
}

/** The pool's recipe with other settings for choosing sets. */
export function recipeWith({ recipe }: Pool, settings: SetSettings): Recipe {
  return {
    ...recipe,
    ...recipeFor({ ...settings, space: recipe.space, scoreType: recipe.scoreType }),
  };
}

export async function spansOf(
  engine: Engine,
  examples: readonly Example[],
  options: RunOptions,
): Promise<MissedSpans[]> {
  return (
    await collect(mapRows(engine, { name: 'missedSpans', step: 0 }, examples, options))
  ).flat();
}

/** By row, and then by step in the order given. */
export async function measuresOf(
  engine: Engine,
  examples: readonly Example[],
  steps: readonly number[],
  options: RunOptions,
): Promise<Measure[][]> {
  const distinct = [...new Set(steps)].sort((a, b) => a - b);
  const places = steps.map((step) => distinct.indexOf(step));
  const measured = await collect(
    mapRows(engine, { name: 'measureAt', step: distinct }, examples, options),
  );
  return measured.flat().map((row) => places.map((place) => row[place]));
}
