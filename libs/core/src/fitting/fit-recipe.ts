import { classesOf } from '@hedgeset/dag';
import { InputError, requireChoice, requireFlag } from '@hedgeset/errors';
import { SCALINGS, type Scaling } from '@hedgeset/label-shift';
import type { Random } from '@hedgeset/stats';
import type { Recipe } from '../recipe';
import type { Example } from '../rows/examples';
import type { ShiftPlan } from '../shift/shift-plan';
import { fitRescaling } from './fit-rescaling';
import { collect, setAside } from './fit-share';

export interface FitOptions {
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

export interface Fitted {
  readonly recipe: Recipe;
  /** The rows that are left for the threshold. */
  readonly examples: AsyncIterable<Example> | Iterable<Example>;
  readonly fitRows?: number;
}

const RESCALING_SHARE = 0.1;
const ROWS_A_CLASS_TO_CORRECT = 200;

/** Fits what the options ask for. With nothing to fit, the rows stream through untouched. */
export async function fitRecipe(
  { recipe, examples }: Fitted,
  options: FitOptions,
  plan: ShiftPlan | undefined,
  random: Random,
): Promise<Fitted> {
  let corrects = requireFlag('priorCorrect', options.priorCorrect ?? false);
  if (options.priorCorrect === undefined && plan?.suitsCorrection) {
    const all = (examples = await collect(examples));
    corrects = all.length >= ROWS_A_CLASS_TO_CORRECT * plan.grouping.classCount;
  }
  const scaling = requireChoice(
    'scaling',
    options.scaling ?? (corrects ? 'bcts' : 'none'),
    SCALINGS,
  );
  if (corrects && !plan?.targetSample.length) {
    throw new InputError(
      'invalid_option',
      'Correcting the scores for a class mix needs rows from it; give --target.',
    );
  }
  if (scaling === 'none' && !corrects) return { recipe, examples };
  const { fit, rest } = setAside(
    await collect(examples),
    options.fitShare ?? RESCALING_SHARE,
    random,
  );
  const rescaling = fitRescaling(
    scaling,
    fit,
    classesOf(recipe.space).count,
    corrects ? plan : undefined,
  );
  return { recipe: { ...recipe, rescaling }, examples: rest, fitRows: fit.length };
}
