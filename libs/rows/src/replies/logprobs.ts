import { InputError, quote } from '@hedgeset/errors';

/** Servers write "impossible" or "not listed" as -9999, -3.4e38 or -Infinity. */
const LEAST_LOGPROB = -30;
const ROUNDING_ALLOWED = 1e-3;

export function invalidReply(message: string): InputError {
  return new InputError('invalid_scores', message);
}

/** An echoed prompt's first token has none, and Gemini leaves out a 0; both cost nothing. */
export function toLogprob(value: unknown): number {
  if (value === null || value === undefined) return 0;
  if (typeof value !== 'number' || Number.isNaN(value)) {
    throw invalidReply(`a log-probability is ${quote(value)}. Give a number.`);
  }
  if (value > ROUNDING_ALLOWED) {
    throw invalidReply(
      `a log-probability is ${value}, above 0. Give natural logs of probabilities; on vLLM, set logprobs_mode to raw_logprobs.`,
    );
  }
  return Math.min(0, Math.max(value, LEAST_LOGPROB));
}

export function requireSameLength(tokens: readonly unknown[], logprobs: readonly unknown[]): void {
  if (tokens.length === logprobs.length) return;
  throw invalidReply(
    `it has ${tokens.length} tokens and ${logprobs.length} log-probabilities. Give one for each token.`,
  );
}
