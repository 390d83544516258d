import type { Recipe } from '@hedgeset/kinds';
import type { Forecast } from '@hedgeset/model';

/** What was asked for, beyond the recipe. */
export interface Asked {
  readonly epsilon: number;
  /** The promise is by stratum or under shift, so no other may be added. */
  readonly isSpecial: boolean;
  /** The scores could have been fitted, and `--fit none` forbade it. */
  readonly declinedFit: boolean;
}

const MANY_CLASSES = 10;
const FAR_BELOW_THE_PROMISE = 0.1;

/** The one option most likely to give better answers; nothing if none is. */
export function adviceFor(
  { method, rule, multiLabel }: Recipe,
  forecast: Forecast,
  { epsilon, isSpecial, declinedFit }: Asked,
): string | undefined {
  const {
    answeredShare,
    meanSize = 0,
    meanKeptFraction,
    anythingShare = 0,
    hardestCoverage = 1,
  } = forecast;
  if (answeredShare !== undefined) {
    return answeredShare < 0.5
      ? `To answer more rows, ${meanKeptFraction === undefined ? 'raise --max-size' : 'lower --min-kept'}.`
      : undefined;
  }
  if (method?.name === 'aps') return 'For far smaller sets, try --method randomised-aps.';
  const isLarge = meanKeptFraction === undefined ? meanSize > MANY_CLASSES : meanKeptFraction < 0.5;
  if (declinedFit && isLarge) return 'For smaller sets, try --fit auto.';
  if (rule === 'mass' && isLarge) return 'For smaller sets, try --rule price.';
  if (isSpecial) return undefined;
  const isUnfair = hardestCoverage < 1 - epsilon - FAR_BELOW_THE_PROMISE;
  if (isUnfair && !isLarge)
    return 'To keep the promise on hard rows too, try --conditional difficulty.';
  if (!isLarge && anythingShare < 0.1) return undefined;
  if (multiLabel)
    return multiLabel === 'all'
      ? 'For smaller sets, try --multi-label recall.'
      : 'For smaller sets, raise --max-nodes or --epsilon.';
  const limit =
    meanKeptFraction === undefined ? `--max-size ${isLarge ? MANY_CLASSES : 1}` : '--min-kept 0.5';
  return `For short answers, and "not sure" on the other rows, try ${limit}${method ? ' in place of --method' : ''}.`;
}
