import {
  furthestSelectiveStep,
  ratesOfOne,
  rowsNeeded,
  pathsByKey,
  startingSteps,
  type Bid,
  type SelectiveRates,
} from '@hedgeset/walk';
import { quoteSome } from '@hedgeset/errors';
import type { Example, Recipe } from '@hedgeset/kinds';
import { engineFor, groupOf, percent } from '@hedgeset/model';
import { fitChoices } from '@hedgeset/stats';
import { walkedBy } from './by-stratum';
import { requireSomeRows } from './counting-plans';
import type { Plan, Traced, Walked } from './plan';

const SHARE_FOR_STARTS = 0.1;
const MOST_ROWS_FOR_STARTS = 1000;
/** An optional fit gains less here than the rows that it takes would. */
const SPARE_SHARE = 0.1;
const LEAST_ROWS_TO_WEIGH_SIGNS = 30;
const RIDGE = 1;

/** Undefined for a row that has no set within the limit. */
type Bids = readonly (Bid | undefined)[];

/** Promises a miss rate among the rows that are answered: all of them, or those of each group. */
export function selectivePlan(rates: SelectiveRates, isByGroup: boolean): Plan<string, 'bid'> {
  return {
    rates,
    path: 'bid',
    fitter: (total) => ({
      rows: Math.min(MOST_ROWS_FOR_STARTS, Math.round(SHARE_FOR_STARTS * total)),
      run: weighSigns,
    }),
    pilotRows: 3 * MOST_ROWS_FOR_STARTS,
    spareRows: ({ total }) => SPARE_SHARE * total,
    keyOf: (example) => (isByGroup ? groupOf(example) : ''),
    walk(traced) {
      requireSomeRows(traced, rates);
      if (isByGroup) return walkEachGroup(traced, rates);
      const [bids, pilot] = [traced.rows, traced.pilot].map((rows) => rows.map(({ path }) => path));
      const step = furthestStep(bids, pilot, rates);
      return { step, warnings: step > 0 ? [] : [whyNone(bids, pilot, rates)] };
    },
  };
}

function furthestStep(bids: Bids, pilot: Bids, rates: SelectiveRates): number {
  const made = (some: Bids): Bid[] => some.filter((bid) => bid !== undefined);
  const starts = startingSteps(made(pilot), bids.length / pilot.length, rates);
  return furthestSelectiveStep(made(bids), starts, rates);
}

function walkEachGroup(traced: Traced<string, 'bid'>, overall: SelectiveRates): Walked {
  const [bids, pilots] = [traced.rows, traced.pilot].map(pathsByKey);
  const groups = [...new Set([...bids.keys(), ...pilots.keys()])].sort();
  const rates = ratesOfOne(overall, groups.length) as SelectiveRates;
  const steps = groups.map((group) =>
    furthestStep(bids.get(group) ?? [], pilots.get(group) ?? [], rates),
  );
  const silent = groups.filter((_, i) => steps[i] === 0);
  const why = `The model abstains on every row of ${quoteSome(silent)}: a group's surest rows must show a miss rate of at most ${percent(rates.epsilon)}, which takes at least ${rowsNeeded(rates)} of them. Raise epsilon or the limit, merge groups, or add rows.`;
  return walkedBy('group', traced.recipe, {
    steps,
    groups,
    rows: groups.map((group) => bids.get(group)?.length ?? 0),
    warnings: silent.length > 0 ? [why] : [],
  });
}

function whyNone(bids: Bids, pilot: Bids, rates: SelectiveRates): string {
  const { epsilon } = rates;
  const [offers, needed] = [bids.filter(Boolean).length, rowsNeeded(rates)];
  const cause =
    offers >= needed
      ? `even the surest rows are not shown to be missed at most ${percent(epsilon)} of the time`
      : `showing a miss rate of at most ${percent(epsilon)} takes at least ${needed} answered rows, and only ${offers} of ${bids.length} have a set within the limit`;
  const passesAt = (rate: number): boolean =>
    furthestStep(bids, pilot, { ...rates, epsilon: rate }) > 0;
  const best = [...Array(999).keys()]
    .map((i) => (i + 1) / 1000)
    .find((rate, i) => rate > epsilon && (i < 50 || i % 10 === 9) && passesAt(rate));
  const fix = best
    ? `The best rate that these rows could support is epsilon ${best}, to be confirmed on fresh rows. Raise epsilon or the limit`
    : 'These rows support no rate at all. Raise the limit';
  return `The model abstains on every row: ${cause}. ${fix}, or add rows.`;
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
