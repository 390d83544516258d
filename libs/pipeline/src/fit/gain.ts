import { kindOf, type Example, type Recipe } from '@hedgeset/kinds';
import { sum } from '@hedgeset/stats';
import type { Pace } from '../pace/pace';
import { planTogether } from '../plans/counting-plans';
import { measure } from '../trace/measure';
import { trace } from '../trace/trace';
import { isQuick } from '../trace/row-cost';
import { NO_DRAWS } from './row-seed';

/** Around epsilon, since one threshold on a few rows is mostly luck. */
const TIMES_EPSILON = [0.6, 0.8, 1, 1.25, 1.5];
const MOST_ROWS = 1000;
/** Where a row can take any time. */
const MOST_SLOW_ROWS = 300;

/** Whether the fitted recipe gives these rows smaller sets at the same coverage. */
export async function showsGain(
  fitted: Recipe,
  plain: Recipe,
  rows: readonly Example[],
  epsilon: number,
  pace?: Pace,
): Promise<boolean> {
  const examples = rows
    .filter(({ unsettled }) => unsettled !== 'outside')
    .slice(0, isQuick(plain) ? MOST_ROWS : MOST_SLOW_ROWS);
  if (examples.length === 0) return false;
  // Each row is traced and measured, with the fit and without.
  const inPlace = { threads: 1, pace: pace?.begin('trying', { rows: 4 * examples.length }) };
  // The rates at which these very rows lose those shares, with nothing kept back for a new one.
  const plans = TIMES_EPSILON.map((times) =>
    planTogether({ epsilon: Math.min(0.99, times * epsilon + 1 / examples.length) }, false),
  );
  const logSize = async (recipe: Recipe): Promise<number> => {
    const engine = await kindOf(recipe.space).engine(recipe, true);
    const traced = await trace(
      plans[0],
      { engine, examples, setAside: [], random: NO_DRAWS },
      inPlace,
    );
    const ends = await Promise.all(plans.map(async (plan) => (await plan.walk(traced)).step));
    const measures = await measure(engine, examples, ends, inPlace);
    return sum(measures.map((each) => Math.log(1 + sum(each.map(({ size }) => size)))));
  };
  return (await logSize(fitted)) < (await logSize(plain));
}
