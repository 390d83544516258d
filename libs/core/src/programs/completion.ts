import { quote } from '@hedgeset/errors';
import { readReply, readTokens, requireTokens, type Row, type Token } from '@hedgeset/formats';
import { invalid } from '../rows/probabilities';

/** Code that a model wrote after a prefix, perhaps with fences and prose around it. */
export interface Completion {
  readonly kind: 'completion';
  readonly prefix: string;
  readonly text: string;
  readonly values: readonly Omit<Token, 'alternatives'>[];
}

/** Of several choices, the first is taken. */
export function readCompletion(row: Row): Completion {
  const prefix: unknown = row.prefix ?? '';
  if (typeof prefix !== 'string')
    throw invalid(`"prefix" is ${quote(prefix)}. Give the code before the completion as text.`);
  if (row.response === undefined && row.tokens === undefined) {
    throw invalid(
      'it has no completion. Give "tokens" and "logprobs", or the server\'s reply as "response".',
    );
  }
  const choice =
    row.response === undefined ? readTokens(row.tokens, row.logprobs) : readReply(row.response)[0];
  const echoed = choice.isEcho && choice.text.startsWith(prefix) ? prefix.length : 0;
  const values = requireTokens(choice)
    .filter(({ end }) => end > echoed)
    .map(({ start, end, logprob }) => ({
      start: Math.max(0, start - echoed),
      end: end - echoed,
      logprob,
    }));
  return { kind: 'completion', prefix, text: choice.text.slice(echoed), values };
}
