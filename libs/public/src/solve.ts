import {
  kindOf,
  NOTATION_OPTIONS,
  type NotationOptions,
  type PredictionSet,
  type RowsOf,
  type SetOf,
  type Space,
} from '@hedgeset/kinds';
import {
  recipeOf,
  resolve,
  SET_OPTIONS,
  spaceOf,
  stepOf,
  type SetSettings,
  MASS_BY_PRICE,
} from '@hedgeset/model';
import { customOption, required, settingsGiven, type OptionTable } from '@hedgeset/options';
import {
  mapRows,
  openRows,
  Pace,
  readInputs,
  settleNotation,
  sizeOf,
  type RunOptions,
} from '@hedgeset/pipeline';

export interface SolveOptions<S extends Space = Space>
  extends SetSettings, RunOptions, NotationOptions {
  /** Flat by default, with its classes taken from the rows. */
  readonly space?: S;
  readonly rows: RowsOf<S>;
  /** The price of a class under the price rule; the mass to reach under the mass rule. */
  readonly threshold: number;
  /** Called after the last row, with each sign that the scores are of another type. */
  readonly onWarning?: (warning: string) => void;
}

export const SOLVE_OPTIONS = {
  // Its range depends on the rule, so `stepOf` checks it.
  threshold: required(
    customOption(
      'number',
      'the price of a class, or the mass to reach',
      (_, value) => value as number,
    ),
  ),
  ...SET_OPTIONS,
  ...NOTATION_OPTIONS,
} satisfies Partial<OptionTable<SolveOptions>>;

/** Each row's best set at a threshold of your own. It carries no guarantee. */
export function solve<S extends Space>(
  options: SolveOptions<S> & { readonly space: S },
): AsyncGenerator<SetOf<S>>;
export function solve<S extends Space>(options: SolveOptions<S>): AsyncGenerator<PredictionSet>;
export async function* solve(options: SolveOptions): AsyncGenerator<PredictionSet> {
  const given = spaceOf(options);
  const { spec, warnings } = resolve(
    { ...settingsGiven(SOLVE_OPTIONS, options), isUncalibrated: true },
    given,
  );
  for (const warning of warnings) options.onWarning?.(warning);
  const recipe = recipeOf(spec, given);
  const step = stepOf(recipe, options.threshold);
  const pace = new Pace(options.onSlow).begin('solving', sizeOf(options.rows));
  const { space, rows, ...opened } = await settleNotation(
    await pace.during(openRows(options.rows, recipe.space)),
    options,
  );
  const engine = await kindOf(space).engine({ ...recipe, space }, false);
  if (engine.recipe.massByPrice) options.onWarning?.(MASS_BY_PRICE);
  const inputs = readInputs(rows, engine.recipe, { onWarning: options.onWarning });
  for await (const sets of mapRows(engine, { name: 'answer', step }, inputs, { ...options, pace }))
    yield* sets;
  for (const warning of opened.warnings) options.onWarning?.(warning);
}
