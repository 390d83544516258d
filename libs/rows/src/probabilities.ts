import { InputError, quote } from '@hedgeset/errors';
import { numberIn } from './values';

export const SCORE_TYPES = ['probabilities', 'logits', 'logprobs', 'independent'] as const;
export type ScoreType = (typeof SCORE_TYPES)[number];

/** Covers float16, bfloat16 and a few printed decimals. */
const ROUNDING_ALLOWED = 0.05;
/** Below this a sum is left alone, so that equal scores in different rows stay equal. */
const DOUBLE_ROUNDING = 1e-12;

/**
 * What a list of scores stands for: every class; only the best few, with the rest of the mass spread
 * over the others; or every class of a range that the model's answers can fall outside.
 */
export type Extent = 'all' | 'best' | 'window';

/** Checks scores and turns them into probabilities. `nameOf` names a position for messages. */
export function toProbabilities(
  scores: ArrayLike<unknown>,
  type: ScoreType,
  extent: Extent,
  nameOf: (position: number) => string,
): Float64Array {
  const values = new Float64Array(scores.length);
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const given = scores[i];
    const score = typeof given === 'string' ? numberIn(given.trim()) : given;
    if (typeof score !== 'number' || !(score < Infinity)) {
      throw invalid(
        `the score of ${nameOf(i)} is ${quote(given)}. Give a finite number, or drop the row.`,
      );
    }
    values[i] = score;
    if (score < least) least = score;
    if (score > most) most = score;
  }
  const describe = (score: number): string =>
    `the score of ${nameOf(values.indexOf(score))} is ${score}`;

  if (type === 'probabilities' || type === 'independent') {
    if (least >= 0)
      return type === 'independent' ? asShares(values) : normalised(values, extent, most);
    const guess =
      most <= 0
        ? 'log-probabilities, give --score-type logprobs'
        : 'logits, give --score-type logits';
    throw invalid(
      `${describe(least)}, and a probability cannot be negative. If these are ${guess}.`,
    );
  }
  if (type === 'logprobs' && most > ROUNDING_ALLOWED) {
    throw invalid(
      `${describe(most)}, and a log-probability cannot be positive. Give --score-type logits or probabilities.`,
    );
  }
  if (type === 'logprobs' && extent === 'best') return normalised(values.map(Math.exp), extent, 1);
  if (most === -Infinity) throw invalid('every score is minus infinity. Give some class a chance.');
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] = Math.exp(values[i] - most);
  return divided(values, sum);
}

/** A score's share of its row is what that class adds to the expected recall. */
function asShares(values: Float64Array): Float64Array {
  const total = values.reduce((sum, value) => sum + value, 0);
  return total > 0 ? divided(values, total) : values.fill(1 / values.length);
}

function normalised(values: Float64Array, extent: Extent, most: number): Float64Array {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  if (Math.abs(sum - 1) <= DOUBLE_ROUNDING || (extent === 'best' && sum < 1)) return values;
  const arePercentages = extent !== 'best' && Math.abs(sum - 100) <= 1;
  if (
    Math.abs(sum - 1) <= ROUNDING_ALLOWED ||
    arePercentages ||
    (extent === 'window' && sum > 0 && sum < 1)
  ) {
    return divided(values, sum);
  }
  const fix =
    most > 1
      ? `One is ${most}. If they are counts, votes or percentages, give --score-type independent; if they are logits, give --score-type logits.`
      : `If each is its own probability, give --score-type independent${sum < 1 ? '; if they are only the best few, give them by class' : ''}.`;
  throw invalid(`the scores sum to ${Number(sum.toPrecision(6))}, not 1. ${fix}`);
}

function divided(values: Float64Array, sum: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] /= sum;
  return values;
}

export function invalid(message: string): InputError {
  return new InputError('invalid_scores', message);
}
