import type { Forecast, Spec, SpecOptions } from '@hedgeset/model';

export interface Suggestion {
  readonly change: SpecOptions;
  /** Given the forecast of a trial with the change. */
  readonly wordsIfBetter: (tried: Forecast) => string | false;
}

const MANY_CLASSES = 10;
const OFTEN_PADDED = 0.2;
/** With this share of "anything", sets that read well are no better. */
const MOSTLY_USELESS = 0.5;
const FAR_BELOW_THE_PROMISE = 0.1;
/** Less than this is not worth calibrating again for, and may be luck. */
const SMALLER = 0.9;
const MORE_ANSWERED = 0.1;
const ENOUGH_ANSWERED = 0.25;

const about = (share: number): string => `about ${Math.round(100 * share)}%`;

/** For code, the share that is left out. */
const sizeIn = ({ meanSize = 0, meanKeptFraction }: Forecast): number =>
  meanKeptFraction === undefined ? meanSize : 1 - meanKeptFraction;

/** The changes most likely to mend what is wrong with a model's answers, best first. */
export function suggestionsFor(spec: Spec, forecast: Forecast): Suggestion[] {
  const { scores, sets, loss, strata } = spec;
  const {
    answeredShare,
    meanSize = 0,
    meanKeptFraction,
    anythingShare = 0,
    paddedShare = 0,
    hardestCoverage = 1,
  } = forecast;
  const looser = Number(Math.min(0.5, 2 * loss.epsilon).toPrecision(12));
  if (answeredShare !== undefined)
    return answeredShare < 0.5 ? forMoreAnswers(spec, answeredShare, looser) : [];

  const forSmaller = (change: SpecOptions, flags: string): Suggestion => ({
    change,
    wordsIfBetter: (tried) =>
      sizeIn(tried) < SMALLER * sizeIn(forecast) && `For smaller sets, try ${flags}.`,
  });
  const forShort = (limit: SpecOptions, flags: string): Suggestion => ({
    change: { ...limit, method: undefined, penalty: undefined, freeRanks: undefined },
    wordsIfBetter: ({ answeredShare: share = 0 }) =>
      share >= ENOUGH_ANSWERED &&
      `For short answers on ${about(share)} of rows, and "not sure" on the others, try ${flags}${sets.method ? ' in place of --method' : ''}.`,
  });
  const forFairness: Suggestion = {
    change: { conditional: 'difficulty' },
    wordsIfBetter: (tried) =>
      tried.hardestCoverage! > hardestCoverage + FAR_BELOW_THE_PROMISE / 2 &&
      'To keep the promise on hard rows too, try --conditional difficulty.',
  };
  const forReading: Suggestion = {
    change: { rule: 'readable' },
    wordsIfBetter: (tried) =>
      tried.paddedShare! < paddedShare / 2 &&
      tried.anythingShare! < MOSTLY_USELESS &&
      `A node of under 2.5% pads ${about(paddedShare)} of the sets. For sets that read better, try --rule readable.`,
  };
  const isCode = meanKeptFraction !== undefined;
  const isLarge = isCode ? meanKeptFraction < 0.5 : meanSize > MANY_CLASSES;
  const isVague = isLarge || anythingShare >= 0.1;
  const isUnfair = hardestCoverage < 1 - loss.epsilon - FAR_BELOW_THE_PROMISE;
  const limits = isLarge ? [MANY_CLASSES, 3 * MANY_CLASSES].filter((size) => size < meanSize) : [1];
  return [
    sets.method === 'aps' && forSmaller({ method: 'randomised-aps' }, '--method randomised-aps'),
    paddedShare >= OFTEN_PADDED && sets.rule !== undefined && forReading,
    isLarge && scores.fit === 'none' && forSmaller({ fit: 'auto' }, '--fit auto'),
    isLarge && sets.rule === 'mass' && forSmaller({ rule: 'price' }, '--rule price'),
    isUnfair && !isLarge && !strata.conditional && forFairness,
    isVague &&
      loss.multiLabel === 'all' &&
      forSmaller({ multiLabel: 'recall' }, '--multi-label recall'),
    isVague && isCode && forShort({ minKept: 0.5 }, '--min-kept 0.5'),
    ...(isVague && !isCode
      ? limits.map((maxSize) => forShort({ maxSize }, `--max-size ${maxSize}`))
      : []),
    isVague && looser > loss.epsilon && forSmaller({ epsilon: looser }, `--epsilon ${looser}`),
  ].filter((suggestion) => suggestion !== false);
}

function forMoreAnswers({ loss }: Spec, answeredShare: number, looser: number): Suggestion[] {
  const suggest = (change: SpecOptions, flags: string): Suggestion => ({
    change,
    wordsIfBetter: ({ answeredShare: share = 0 }) =>
      share >= answeredShare + MORE_ANSWERED && `To answer ${about(share)} of rows, try ${flags}.`,
  });
  const { maxSize, minKept } = loss;
  return [
    maxSize !== undefined && suggest({ maxSize: 3 * maxSize }, `--max-size ${3 * maxSize}`),
    minKept !== undefined && suggest({ minKept: minKept / 2 }, `--min-kept ${minKept / 2}`),
    looser > loss.epsilon && suggest({ epsilon: looser }, `--epsilon ${looser}`),
  ].filter((suggestion) => suggestion !== false);
}
