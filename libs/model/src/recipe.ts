import { flat, spaceFromJSON, type AnySpace, type Recipe, type Space } from '@hedgeset/kinds';
import {
  DEFAULTS,
  RULE_OPTIONS,
  SPEC_OPTIONS,
  type SetRule,
  type SpecOptions,
} from './spec/choices';
import { resolve, type Spec } from './spec/spec';

/** How rows are read and sets are chosen, with no promise made of them. */
export interface SetSettings extends SetRule, Pick<SpecOptions, 'scoreType' | 'seed'> {
  /** Flat by default, with its classes taken from the rows. */
  readonly space?: Space;
}

export const SET_OPTIONS = {
  scoreType: SPEC_OPTIONS.scoreType,
  ...RULE_OPTIONS,
  seed: SPEC_OPTIONS.seed,
};

/** An abstaining model's set leaves out what adds less probability than this, or a fifth of epsilon. */
const MOST_NEGLIGIBLE = 0.01;

export function spaceOf({ space }: { readonly space?: AnySpace }): Space {
  return spaceFromJSON(space ?? flat());
}

/** What decides a row's set under a spec, with nothing fitted yet. */
export function recipeOf({ scores, sets, loss, seed }: Spec, space: AnySpace): Recipe {
  const { rule = 'price', method: name, maxNodes, allowEmpty, solver } = sets;
  const { penalty = DEFAULTS.penalty.raps, freeRanks = RULE_OPTIONS.freeRanks.default } = sets;
  const { epsilon, multiLabel, maxSize, minKept, outsideLabels } = loss;
  return {
    space,
    ...(name && { method: { name, penalty, freeRanks, seed } }),
    ...{ maxNodes, scoreType: scores.scoreType, rule, allowEmpty, solver },
    ...(multiLabel && { multiLabel }),
    ...((maxSize ?? minKept) !== undefined && {
      abstention: {
        maxSize,
        minKept,
        negligible: Math.min(MOST_NEGLIGIBLE, epsilon / 5),
        ...(outsideLabels === 'miss' && { outsideLabels }),
      },
    }),
  };
}

/** Checks the options and fills in their defaults. */
export function recipeFor(options: SpecOptions & { readonly space?: AnySpace }): Recipe {
  const space = spaceOf(options);
  return recipeOf(resolve(options, space).spec, space);
}

export const MASS_BY_PRICE =
  "The hierarchy is too tangled for the exact mass rule, so a set is the smallest of the price rule's sets that reaches the mass. --solver highs is exact, and far slower.";
