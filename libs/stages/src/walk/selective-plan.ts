import {
  furthestSelectiveStep,
  missCountTest,
  rowsNeeded,
  startingSteps,
  type ErrorRates,
  type SelectiveRates,
} from '@hedgeset/calibration';
import { InputError } from '@hedgeset/errors';
import { kindOf, type Example, type Fitter, type Recipe } from '@hedgeset/kinds';
import { engineFor, LIMIT_OPTIONS, percent, type LimitOptions } from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import { fitChoices } from '@hedgeset/stats';
import type { Census } from '../fit/fit-recipe';
import type { Plan, Tracing, Walked } from './plan';

const DEFAULT_DELTA = 0.05;
const SHARE_FOR_STARTS = 0.1;
const MOST_ROWS_FOR_STARTS = 1000;
/** An optional fit gains less here than the rows that it takes would. */
const SPARE_SHARE = 0.1;
const LEAST_ROWS_TO_WEIGH_SIGNS = 30;
const RIDGE = 1;
const MOST_NEGLIGIBLE = 0.01;

/** The recipe for answering within a limit; the same recipe if there is none. */
export function withLimit(recipe: Recipe, limit: LimitOptions, epsilon: number): Recipe {
  const { maxSize, minKept } = settingsOf(LIMIT_OPTIONS, limit);
  if ((maxSize ?? minKept) === undefined) return recipe;
  if (minKept !== undefined && kindOf(recipe.space).blankSet?.keptFraction === undefined)
    throw new InputError('invalid_option', '--min-kept is for code; give --max-size.');
  if (recipe.multiLabel === 'recall')
    throw new InputError(
      'invalid_option',
      '--multi-label recall cannot be combined with --max-size: no proof covers both. Leave out one of them.',
    );
  if (recipe.method) {
    throw new InputError(
      'invalid_option',
      `A size limit chooses each row's best set itself; leave out --method ${recipe.method.name}.`,
    );
  }
  const negligible = Math.min(MOST_NEGLIGIBLE, epsilon / 5);
  return {
    ...recipe,
    rule: 'price',
    allowEmpty: false,
    abstention: { maxSize, minKept, negligible },
  };
}

/** Promises a miss rate among the rows that are answered. */
export class SelectivePlan implements Plan {
  readonly rates: SelectiveRates;
  readonly fitter: Fitter = (total) => ({
    rows: Math.min(MOST_ROWS_FOR_STARTS, Math.round(SHARE_FOR_STARTS * total)),
    run: weighSigns,
  });

  constructor({ epsilon, delta = DEFAULT_DELTA }: ErrorRates) {
    this.rates = { epsilon, delta };
  }

  spareRows({ total }: Census): number {
    return SPARE_SHARE * total;
  }

  add(): void {}

  async walk({ engine, setAside, trace }: Tracing): Promise<Walked> {
    const traced = await trace('bid');
    if (traced.length === 0) missCountTest(0, this.rates, setAside.length);
    const bids = traced.filter((bid) => bid !== undefined);
    const others = setAside.slice(0, MOST_ROWS_FOR_STARTS * 3);
    const otherBids = others.flatMap((example) => engine.bid!(example) ?? []);
    const stepAt = (epsilon: number): number => {
      const rates = { ...this.rates, epsilon };
      return furthestSelectiveStep(
        bids,
        startingSteps(otherBids, traced.length / others.length, rates),
        rates,
      );
    };
    const step = stepAt(this.rates.epsilon);
    return { step, warnings: step > 0 ? [] : [this.whyNone(bids.length, traced.length, stepAt)] };
  }

  private whyNone(offers: number, rows: number, stepAt: (epsilon: number) => number): string {
    const { epsilon } = this.rates;
    const needed = rowsNeeded(this.rates);
    const cause =
      offers >= needed
        ? `even the surest rows are not shown to be missed at most ${percent(epsilon)} of the time`
        : `showing a miss rate of at most ${percent(epsilon)} takes at least ${needed} answered rows, and only ${offers} of ${rows} have a set within the limit`;
    const best = [...Array(999).keys()]
      .map((i) => (i + 1) / 1000)
      .find((rate, i) => rate > epsilon && (i < 50 || i % 10 === 9) && stepAt(rate) > 0);
    const fix = best
      ? `The best rate that these rows could support is epsilon ${best}, to be confirmed on fresh rows. Raise epsilon or the limit`
      : 'These rows support no rate at all. Raise the limit';
    return `The model abstains on every row: ${cause}. ${fix}, or add rows.`;
  }
}

/** Where an offer has several signs, a logistic fit makes one confidence of them. */
async function weighSigns(
  examples: readonly Example[],
  recipe: Recipe,
): Promise<Pick<Recipe, 'abstention'>> {
  const engine = await engineFor(recipe);
  const choices = examples.slice(0, MOST_ROWS_FOR_STARTS).flatMap((example) => {
    const offer = engine.offer!(example);
    if (offer === undefined || offer.signs.length === 1) return [];
    const features = [1, ...offer.signs];
    return {
      alternatives: [features.map(() => 0), features],
      chosen: Number(offer.assess(example).covered),
    };
  });
  if (choices.length < LEAST_ROWS_TO_WEIGH_SIGNS) return {};
  const prior = choices[0].alternatives[0].map((_, sign) => Number(sign === 1));
  return { abstention: { ...recipe.abstention!, weights: fitChoices(choices, prior, RIDGE) } };
}
