import type { Bid } from '@hedgeset/walk';
import { InputError, requireNumbers, requireRate } from '@hedgeset/errors';
import {
  kindOf,
  type Abstention,
  type AnySet,
  type Engine,
  type Example,
  type Input,
  type Offer,
  type Outcome,
  type Recipe,
  type Step,
} from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import { LAST_STEP, toUnits } from '@hedgeset/solver';
import { dot } from '@hedgeset/stats';
import { LOSS_OPTIONS } from './spec/choices';

export function checkAbstention(json: Record<string, unknown>): Abstention {
  const { maxSize, minKept, outsideLabels } = settingsOf(LOSS_OPTIONS, json);
  if ((maxSize ?? minKept) === undefined)
    throw new InputError('invalid_model', 'it abstains, but has no limit.');
  return {
    ...(maxSize !== undefined && { maxSize }),
    ...(minKept !== undefined && { minKept }),
    ...(outsideLabels === 'miss' && { outsideLabels }),
    negligible: requireRate('negligible', json.negligible),
    ...(json.weights !== undefined && { weights: requireNumbers('weights', json.weights) }),
  };
}

/** The kind's engine for a recipe, made to abstain if the recipe says so. */
export async function engineFor(recipe: Recipe, isCalibrated = true): Promise<Engine> {
  const kind = kindOf(recipe.space);
  await kind.reading?.load?.();
  const engine = await kind.engine(recipe, isCalibrated);
  if (recipe.abstention === undefined) return engine;
  if (engine.offer) return abstaining(engine, kind.solving?.blankSet);
  throw new InputError(
    'invalid_option',
    `The space ${kind.summary} cannot abstain; leave out --max-size.`,
  );
}

/** Here a step is a level of doubt: step 0 answers no row, and the last answers each that has an offer. */
function abstaining(engine: Engine, blankSet?: object): Engine {
  const { recipe, isCalibrated } = engine;
  const { weights } = recipe.abstention!;
  const offerFor = (input: Input): Offer | undefined => engine.offer!(input);
  const firstStepOf = ({ signs }: Offer): number => {
    if (weights && weights.length !== signs.length + 1)
      throw new InputError('invalid_model', 'the weights of its confidence do not fit these rows.');
    const odds = weights ? dot([1, ...signs], weights) : signs[0];
    return LAST_STEP - toUnits(1 / (1 + Math.exp(-odds)));
  };
  const taken = (offer: Offer | undefined, step: Step): Offer | undefined =>
    offer && firstStepOf(offer) <= (step as number) ? offer : undefined;
  const outcomeOf = (example: Example, offer: Offer | undefined): Outcome =>
    offer?.assess(example) ?? {
      abstained: true,
      covered: false,
      size: 0,
      nodeCount: 0,
      isAnything: false,
      labels: [],
      held: [],
      unsettled: example.unsettled,
      group: example.group,
    };
  const withheld = (input: Input, offer?: Offer): Pick<AnySet, 'best' | 'suggestion'> => {
    if (offer === undefined) {
      const best = engine.bestGuess?.(input);
      return best ? { best } : {};
    }
    const { best, ...suggestion } = offer.answer(true);
    return { ...(best && { best }), suggestion };
  };
  const bid = (example: Example): Bid | undefined => {
    const offer = offerFor(example);
    return offer && { step: firstStepOf(offer), isMissed: !offer.assess(example).covered };
  };
  return {
    recipe,
    isCalibrated,
    offer: offerFor,
    bid,
    answer(input, step, detail) {
      const offer = offerFor(input);
      return (
        taken(offer, step)?.answer(detail) ?? {
          id: input.id,
          nodes: [],
          size: 0,
          mass: 0,
          ...blankSet,
          abstained: true,
          ...(input.scores.values.length === 0 && { noEvidence: true }),
          ...(detail && withheld(input, offer)),
        }
      );
    },
    assess: (example, step) => outcomeOf(example, taken(offerFor(example), step)),
    measureAt(example, steps) {
      const offer = offerFor(example);
      const [answered, silent] = [outcomeOf(example, offer), outcomeOf(example, undefined)];
      return steps.map((step) => (taken(offer, step) ? answered : silent));
    },
    missedSpans(example) {
      const found = bid(example);
      return found?.isMissed ? [found.step] : [];
    },
  };
}
