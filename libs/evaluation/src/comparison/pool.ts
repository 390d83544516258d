import {
  kindOf,
  type Engine,
  type Example,
  type FitChoice,
  type Measure,
  type Recipe,
} from '@hedgeset/kinds';
import { RATE_OPTIONS, recipeFor, type SetSettings } from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import {
  collect,
  FIT_OPTIONS,
  mapRows,
  openExamples,
  withFitted,
  type Census,
  type ExampleSource,
  type RunOptions,
} from '@hedgeset/stages';
import type { Random } from '@hedgeset/stats';

/** Labelled rows in memory, with whatever they need fitted already done on others. */
export interface Pool {
  readonly recipe: Recipe;
  readonly examples: readonly Example[];
  readonly warnings: readonly string[];
}

/** Past `mostRows`, a uniform sample is kept. */
export async function readPool(
  options: ExampleSource & FitChoice & Pick<SetSettings, 'space' | 'scoreType'>,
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
  const fitting = {
    settings: settingsOf(FIT_OPTIONS, { fit: options.fit }),
    fitters: [],
    epsilon: RATE_OPTIONS.epsilon.default,
    spareRows: ({ total }: Census) => total / 4,
    random,
  };
  return withFitted(
    { ...requested, space },
    sample,
    fitting,
    async ({ recipe, examples: rest }) => ({ recipe, examples: await collect(rest), warnings }),
  );
}

/** An engine for the pool's recipe, with other settings for choosing sets. */
export function engineWith({ recipe }: Pool, settings: SetSettings): Promise<Engine> {
  const { space, scoreType } = recipe;
  return kindOf(space).engine({ ...recipe, ...recipeFor({ ...settings, space, scoreType }) }, true);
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
