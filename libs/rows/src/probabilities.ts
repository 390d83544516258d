import { InputError, quote } from '@hedgeset/errors';
import { isScoreArray, safeToKeep, summaryOf, type ScoreArray } from './score-array';
import { numberIn } from './values';

export const SCORE_TYPES = ['probabilities', 'logits', 'logprobs', 'independent', 'raw'] as const;
export type ScoreType = (typeof SCORE_TYPES)[number];

/** Whether multiplying such scores by a constant leaves them as valid as they were. */
export function hasNoScale(type: ScoreType): boolean {
  return type === 'logits' || type === 'raw';
}

/** Odds keep the gaps between logits only where these span neither too little nor too much. */
const SPAN_KEPT_BY_ODDS = { least: 1e-3, most: 700 };
/** Until raw scores are fitted, one that is the row's mean gap behind is this far behind in logarithms. */
const RAW_LOG_ODDS = 8;

/** Covers float16, bfloat16 and a few printed decimals. */
const ROUNDING_ALLOWED = 0.05;
/** Below this a sum is left alone, so that equal scores in different rows stay equal. */
const DOUBLE_ROUNDING = 1e-12;

/**
 * What a list of scores stands for: every class; only the best few, with the rest of the mass spread
 * over the others; or every class of a range that the model's answers can fall outside.
 */
export type Extent = 'all' | 'best' | 'window';

/** Each probability is a value over the total. */
export interface Weighed {
  readonly values: ScoreArray;
  readonly total: number;
  /** The first position of the greatest value. */
  readonly best: number;
  /** How far each score was below the best, where the values no longer tell. */
  readonly gaps?: Float64Array;
}

/** Checks scores and turns them into probabilities. `nameOf` names a position for messages. */
export function toProbabilities(
  scores: ArrayLike<unknown>,
  type: ScoreType,
  extent: Extent,
  nameOf: (position: number) => string,
): number[] {
  const { values, total } = toWeights(scores, type, extent, nameOf);
  const probabilities: number[] = [];
  for (let i = 0; i < values.length; i++) probabilities.push(values[i] / total);
  return probabilities;
}

/** As `toProbabilities`, with the division left undone. An array of probabilities is read in one pass. */
export function toWeights(
  scores: ArrayLike<unknown>,
  type: ScoreType,
  extent: Extent,
  nameOf: (position: number) => string,
): Weighed {
  const values = isScoreArray(scores) ? scores : finiteNumbers(scores, nameOf);
  const { sum, least, most, best } = summaryOf(values);
  if (!(sum < Infinity)) finiteNumbers(scores, nameOf);
  const describe = (score: number): string =>
    `the score of ${nameOf(values.indexOf(score))} is ${score}`;

  if (type === 'probabilities' || type === 'independent') {
    if (least < 0) {
      const guess =
        most <= 0
          ? 'log-probabilities, give --score-type logprobs'
          : 'logits, give --score-type logits; if margins or similarities, --score-type raw';
      throw invalid(
        `${describe(least)}, and a probability cannot be negative. If these are ${guess}.`,
      );
    }
    // An independent score's share of its row is what that class adds to the expected recall.
    const total = type === 'independent' ? sum : divisorFor(sum, extent, most);
    if (total === 0)
      return { values: new Float64Array(values.length).fill(1), total: values.length, best };
    return { values: values === scores ? safeToKeep(values) : values, total, best };
  }
  if (type === 'logprobs' && most > ROUNDING_ALLOWED) {
    throw invalid(
      `${describe(most)}, and a log-probability cannot be positive. Give --score-type logits, raw or probabilities.`,
    );
  }
  const areAbsolute = type === 'logprobs' && extent === 'best';
  if (most === -Infinity && !areAbsolute)
    throw invalid('every score is minus infinity. Give some class a chance.');
  if (type === 'raw') return fromRaw(gapsBelow(most, values), best);
  const span = most - least;
  const isKept = areAbsolute || (span > SPAN_KEPT_BY_ODDS.least && span < SPAN_KEPT_BY_ODDS.most);
  const gaps = isKept ? undefined : gapsBelow(most, values);
  const odds = values === scores ? new Float64Array(values.length) : (values as Float64Array);
  const total = exponentiate(values, areAbsolute ? 0 : most, odds);
  if (gaps) return { values: odds, total, best, gaps };
  return { values: odds, total: areAbsolute ? divisorFor(total, extent, 1) : total, best };
}

function gapsBelow(most: number, scores: ScoreArray): Float64Array {
  const gaps = new Float64Array(scores.length);
  for (let i = 0; i < gaps.length; i++) gaps[i] = most - scores[i];
  return gaps;
}

/** Sets are chosen from the gaps. The odds are a stand-in, the same at any scale, for what reads rows unfitted. */
function fromRaw(gaps: Float64Array, best: number): Weighed {
  let [sum, count] = [0, 0];
  for (let i = 0; i < gaps.length; i++) {
    if (gaps[i] === Infinity) continue;
    sum += gaps[i];
    count++;
  }
  const slope = sum > 0 ? (RAW_LOG_ODDS * count) / sum : 1;
  const values = new Float64Array(gaps.length);
  let total = 0;
  for (let i = 0; i < gaps.length; i++) total += values[i] = Math.exp(-slope * gaps[i]);
  return { values, total, best, gaps };
}

/** Minus infinity passes, as the logarithm of 0. */
function finiteNumbers(
  scores: ArrayLike<unknown>,
  nameOf: (position: number) => string,
): Float64Array {
  const values = new Float64Array(scores.length);
  for (let i = 0; i < values.length; i++) {
    const given = scores[i];
    const score = typeof given === 'string' ? numberIn(given.trim()) : given;
    if (typeof score !== 'number' || !(score < Infinity)) {
      throw invalid(
        `the score of ${nameOf(i)} is ${quote(given)}. Give a finite number, or drop the row.`,
      );
    }
    values[i] = score;
  }
  return values;
}

/** Returns the sum. */
function exponentiate(logs: ScoreArray, offset: number, into: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < into.length; i++) sum += into[i] = Math.exp(logs[i] - offset);
  return sum;
}

function divisorFor(sum: number, extent: Extent, most: number): number {
  if (Math.abs(sum - 1) <= DOUBLE_ROUNDING || (extent === 'best' && sum < 1)) return 1;
  const arePercentages = extent !== 'best' && Math.abs(sum - 100) <= 1;
  if (
    Math.abs(sum - 1) <= ROUNDING_ALLOWED ||
    arePercentages ||
    (extent === 'window' && sum > 0 && sum < 1)
  ) {
    return sum;
  }
  const fix =
    most > 1
      ? `One is ${most}. If they are counts, votes or percentages, give --score-type independent; if they are logits, give --score-type logits; if margins, --score-type raw.`
      : `If each is its own probability, give --score-type independent; if they are similarities, --score-type raw${sum < 1 ? '; if they are only the best few, give them by class' : ''}.`;
  throw invalid(`the scores sum to ${Number(sum.toPrecision(6))}, not 1. ${fix}`);
}

export function invalid(message: string): InputError {
  return new InputError('invalid_scores', message);
}
