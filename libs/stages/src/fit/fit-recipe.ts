import { setAside } from '@hedgeset/calibration';
import { lookAhead } from '@hedgeset/formats';
import {
  KIND_OPTIONS,
  kindOf,
  type Example,
  type Fitter,
  type KindOptions,
  type Recipe,
} from '@hedgeset/kinds';
import { SCALINGS, type Scaling } from '@hedgeset/label-shift';
import { choiceOption, flagOption, rateOption, type OptionTable } from '@hedgeset/options';
import type { Random } from '@hedgeset/stats';
import { collect } from '../collect';

export interface FitOptions extends KindOptions {
  /** Scales the scores before sets are chosen. */
  readonly scaling?: Scaling;
  /**
   * Corrects the scores for the target's class mix before sets are chosen. On by default for `region`
   * and `robust-wcp` between classes, given enough rows; with groups it can make sets larger.
   */
  readonly priorCorrect?: boolean;
  /** The share of the rows set aside for fitting, which the threshold never sees. */
  readonly fitShare?: number;
}

export const FIT_OPTIONS = {
  scaling: choiceOption(SCALINGS, 'scale the scores before sets are chosen'),
  priorCorrect: flagOption("correct the scores for the target's class mix before sets are chosen"),
  fitShare: rateOption('the share of rows set aside for whatever is fitted'),
  ...KIND_OPTIONS,
} satisfies OptionTable<FitOptions>;

export interface Fitted {
  readonly recipe: Recipe;
  /** The rows that are left for the threshold. */
  readonly examples: AsyncIterable<Example> | Iterable<Example>;
  readonly fitRows: number;
}

/**
 * Sets rows aside, and fits on them first what the kind asks for, then the `others`.
 * With nothing to fit, the rows stream through untouched.
 */
export async function fitRecipe(
  recipe: Recipe,
  rows: AsyncIterable<Example> | Iterable<Example>,
  settings: FitOptions,
  others: readonly (Fitter | undefined)[],
  random: Random,
): Promise<Fitted> {
  const { first, all } = await lookAhead(rows, (read) => read.length > 0);
  const own = first[0] && kindOf(recipe.space).fitter?.(first[0].scores, settings);
  const fitters = [own, ...others].filter((fitter) => fitter !== undefined);
  if (fitters.length === 0) return { recipe, examples: all, fitRows: 0 };

  const examples = await collect(all);
  const fits = fitters.flatMap((fitter) => fitter(examples.length) ?? []);
  if (fits.length === 0) return { recipe, examples, fitRows: 0 };
  const count = settings.fitShare
    ? Math.round(examples.length * settings.fitShare)
    : Math.max(...fits.map((each) => each.rows));
  const { fit, rest } = setAside(examples, count, random);
  let fitted = recipe;
  for (const each of fits) fitted = { ...fitted, ...(await each.run(fit, fitted, random)) };
  return { recipe: fitted, examples: rest, fitRows: fit.length };
}
