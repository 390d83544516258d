import { bandOf } from '@hedgeset/calibration';
import {
  detached,
  kindOf,
  type AnySpace,
  type Engine,
  type Example,
  type Measure,
  type Recipe,
} from '@hedgeset/kinds';
import { recipeFor, seedOf, type SetSettings } from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import {
  collect,
  FIT_OPTIONS,
  mapRows,
  openExamples,
  withFitted,
  type ExampleSource,
  type FitOptions,
  type Fitting,
  type RunOptions,
} from '@hedgeset/stages';
import { randomIndex, type Random } from '@hedgeset/stats';
import { bandNames, DifficultyLog } from '../difficulty';
import type { ExploreProgress } from './refinement';

/** Labelled rows in memory, with whatever they need fitted already done on others. */
export interface Pool {
  readonly recipe: Recipe;
  readonly settings: FitOptions;
  readonly examples: readonly Example[];
  readonly setAside: readonly Example[];
  /** The rows that were not set aside. `examples` holds all of them, or a uniform sample. */
  readonly rows: number;
  /** Depends on the rows, so that no order of a file biases a split. */
  readonly random: Random;
  readonly warnings: readonly string[];
}

interface PoolReading {
  /** How many rows like this one may be kept. */
  readonly mostRowsLike?: (example: Example) => number;
  readonly onProgress?: (progress: ExploreProgress) => void;
}

/** Fits as `calibrate` does, and keeps the rows that are left. */
export async function readPool(
  options: ExampleSource & FitOptions & Pick<SetSettings, 'seed'> & Pick<RunOptions, 'signal'>,
  requested: Recipe,
  needsOf: (
    space: AnySpace,
    settings: FitOptions,
  ) => Pick<Fitting, 'fitters' | 'epsilon' | 'spareRows'>,
  { mostRowsLike, onProgress }: PoolReading = {},
): Promise<Pool> {
  const settings = settingsOf(FIT_OPTIONS, options);
  const { space, warnings, ...read } = await openExamples(options, requested);
  let mostRows = Infinity;
  async function* counted(): AsyncGenerator<Example> {
    let rows = 0;
    for await (const example of read.examples) {
      onProgress?.({ stage: 'reading', rows: ++rows });
      if (mostRows === Infinity && example.scores.values.length > 0)
        mostRows = mostRowsLike?.(example) ?? Infinity;
      yield example;
    }
    onProgress?.({ stage: 'fitting', rows });
  }
  return withFitted(
    { ...requested, space },
    counted(),
    {
      ...needsOf(space, settings),
      settings,
      seed: seedOf(options),
      draws: true,
      signal: options.signal,
    },
    async ({ recipe, examples: rest, setAside, random }) => {
      const examples: Example[] = [];
      let seen = 0;
      for await (const example of rest) {
        const place = seen++ < mostRows ? examples.length : randomIndex(seen, random);
        if (place < mostRows) examples[place] = detached(example);
      }
      return { recipe, settings, examples, setAside, rows: seen, random, warnings };
    },
  );
}

/** An engine with other settings for choosing sets. It takes the pool's fit only where `calibrate` would fit too. */
export function engineWith(pool: Pool, settings: SetSettings): Promise<Engine> {
  const { space, scoreType, multiLabel } = pool.recipe;
  const kind = kindOf(space);
  const plain = recipeFor({ ...settings, space, scoreType, multiLabel });
  const isFitted = kind.fitter?.(pool.examples[0].scores, pool.settings, plain) !== undefined;
  return kind.engine(isFitted ? { ...pool.recipe, method: undefined, ...plain } : plain, true);
}

/** The fifths of these rows by the model's sureness, least sure first, and which one each row is in. */
export async function fifthsOf(
  space: AnySpace,
  examples: readonly Example[],
): Promise<{ names: string[]; fifthOf: number[] }> {
  const kind = kindOf(space);
  const log = new DifficultyLog(kind);
  await collect(log.watch(examples));
  const { fifths } = log;
  return {
    names: bandNames(fifths),
    fifthOf: examples.map(({ scores }) => bandOf(kind.sureness(scores), fifths)),
  };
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
