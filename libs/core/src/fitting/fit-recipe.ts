import { classesOf, CodeParser, type CodeSpace, type YearsSpace } from '@hedgeset/dag';
import { InputError, locate, quote, requireChoice, requireFlag } from '@hedgeset/errors';
import { lookAhead } from '@hedgeset/formats';
import { SCALINGS, type Scaling } from '@hedgeset/label-shift';
import type { Random } from '@hedgeset/stats';
import { classScoresFor } from '../class-scores';
import type { Completion } from '../programs/completion';
import { fitCostModel, type CostModel } from '../programs/cost-model';
import { costedCode } from '../programs/token-costs';
import type { Recipe } from '../recipe';
import type { Example } from '../rows/examples';
import type { ShiftPlan } from '../shift/shift-plan';
import { fitSmoothing, type Smoothing } from '../years/smoothing';
import { fitRescaling } from './fit-rescaling';
import { collect } from '../collect';
import { setAside } from './fit-share';

export const COSTS = ['fitted', 'tokens'] as const;

export interface FitOptions {
  /** Scales the scores before sets are chosen. */
  readonly scaling?: Scaling;
  /**
   * Corrects the scores for the target's class mix before sets are chosen. On by default for `region`
   * and `robust-wcp` between classes, given enough rows; with groups it can make sets larger.
   */
  readonly priorCorrect?: boolean;
  /** For code: "tokens" uses log-probabilities alone; "fitted", the default given 100 rows, also uses the syntax. */
  readonly cost?: (typeof COSTS)[number];
  /** The share of the rows set aside for fitting, which the threshold never sees. */
  readonly fitShare?: number;
}

export interface Fitted {
  readonly recipe: Recipe;
  /** The rows that are left for the threshold. */
  readonly examples: AsyncIterable<Example> | Iterable<Example>;
  readonly fitRows: number;
}

const RESCALING_SHARE = 0.1;
const LLM_SHARE = 0.25;
const ROWS_A_CLASS_TO_CORRECT = 200;
const ROWS_TO_FIT_COSTS = 100;

/** Fits what the rows and options call for. With nothing to fit, the rows stream through untouched. */
export async function fitRecipe(
  recipe: Recipe,
  rows: AsyncIterable<Example> | Iterable<Example>,
  options: FitOptions,
  plan: ShiftPlan | undefined,
  random: Random,
): Promise<Fitted> {
  const { space } = recipe;
  const classCount = classesOf(space).count;
  const mayCorrect = options.priorCorrect === undefined && plan?.suitsCorrection === true;
  const wanted =
    space.kind === 'code'
      ? ROWS_TO_FIT_COSTS
      : mayCorrect
        ? ROWS_A_CLASS_TO_CORRECT * classCount
        : 1;
  const { first, all } = await lookAhead(rows, (read) => read.length >= wanted);
  const areEnough = first.length >= wanted;

  const corrects = requireFlag('priorCorrect', options.priorCorrect ?? (mayCorrect && areEnough));
  const scaling = requireChoice(
    'scaling',
    options.scaling ?? (corrects ? 'bcts' : 'none'),
    SCALINGS,
  );
  const rescales = corrects || scaling !== 'none';
  const smooths = first[0]?.scores.kind === 'answers';
  const fitsCosts =
    requireChoice('cost', options.cost ?? (areEnough ? 'fitted' : 'tokens'), COSTS) === 'fitted' &&
    space.kind === 'code';
  if (corrects && !plan?.targetSample.length) {
    throw new InputError(
      'invalid_option',
      'Correcting the scores for a class mix needs rows from it; give --target.',
    );
  }
  if (rescales && space.kind === 'code')
    throw new InputError(
      'invalid_option',
      'Code has no class scores to scale; leave out --scaling.',
    );
  if (!rescales && !smooths && !fitsCosts) return { recipe, examples: all, fitRows: 0 };

  const share = options.fitShare ?? (smooths || fitsCosts ? LLM_SHARE : RESCALING_SHARE);
  const { fit, rest } = setAside(await collect(all), share, random);
  let fitted = recipe;
  if (fitsCosts) fitted = { ...fitted, costModel: await costModelFor(space, fit) };
  if (smooths && space.kind === 'years')
    fitted = { ...fitted, smoothing: smoothingFor(space, fit) };
  if (rescales) {
    const rescaling = fitRescaling(
      scaling,
      fit,
      classScoresFor(space, fitted),
      classCount,
      corrects ? plan : undefined,
    );
    fitted = { ...fitted, rescaling };
  }
  return { recipe: fitted, examples: rest, fitRows: fit.length };
}

function smoothingFor(space: YearsSpace, examples: readonly Example[]): Smoothing {
  return fitSmoothing(
    space,
    examples.flatMap(({ scores, truth }) =>
      scores.kind === 'answers' ? { evidence: scores, truth: truth[0] } : [],
    ),
  );
}

async function costModelFor(space: CodeSpace, examples: readonly Example[]): Promise<CostModel> {
  const parser = await CodeParser.for(space.language);
  return fitCostModel(
    examples.map(({ id, scores, references }) => {
      const completion = scores as Completion;
      try {
        return {
          code: costedCode(parser, completion),
          truth: parser.parse(completion.prefix, references![0]).root,
        };
      } catch (error) {
        throw locate(error, `The row with id ${quote(id)}`);
      }
    }),
  );
}
