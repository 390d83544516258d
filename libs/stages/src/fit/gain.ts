import { lastPassingStep, startingAt, testFor } from '@hedgeset/calibration';
import { kindOf, type Example, type Recipe } from '@hedgeset/kinds';
import { LAST_STEP } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';
import { stepMissing } from '../walk/starting-step';

/** Around epsilon, since one threshold on a few rows is mostly luck. */
const TIMES_EPSILON = [0.6, 0.8, 1, 1.25, 1.5];
const MOST_ROWS = 1000;
/** Where a row can take any time. */
const MOST_SLOW_ROWS = 300;

/** Whether the fitted recipe gives these rows smaller sets at the same coverage. */
export async function showsGain(
  fitted: Recipe,
  plain: Recipe,
  examples: readonly Example[],
  epsilon: number,
): Promise<boolean> {
  const sample = examples.slice(0, isQuick(plain) ? MOST_ROWS : MOST_SLOW_ROWS);
  const logSize = async (recipe: Recipe): Promise<number> => {
    const engine = await kindOf(recipe.space).engine(recipe, true);
    const start =
      recipe.method || recipe.multiLabel
        ? 0
        : stepMissing(engine, sample, Math.floor(TIMES_EPSILON[0] * epsilon * sample.length));
    const spans = sample.map((example) => startingAt(engine.missedSpans(example, start), start));
    const steps = TIMES_EPSILON.map((times) => {
      // The rate at which these very rows lose that share, with nothing kept back for a new one.
      const rate = Math.min(0.99, times * epsilon + 1 / spans.length);
      return lastPassingStep(spans, testFor(spans, { epsilon: rate }), LAST_STEP);
    });
    const measures = sample.map((example) => engine.measureAt(example, steps));
    return sum(steps.map((_, i) => Math.log(1 + sum(measures.map((row) => row[i].size)))));
  };
  return (await logSize(fitted)) < (await logSize(plain));
}

/** Then even a trial on a few hundred rows takes minutes, so nothing optional is tried. */
export function usesHighs({ solver, method }: Recipe): boolean {
  return solver === 'highs' || method?.name === 'nested';
}

export function isQuick(recipe: Recipe): boolean {
  return (
    recipe.solver === 'auto' &&
    !recipe.method?.name.startsWith('nested') &&
    kindOf(recipe.space).costOfRow?.(recipe) !== undefined
  );
}
