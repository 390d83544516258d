import { InputError, quote } from '@hedgeset/errors';
import {
  answerStart,
  invalid,
  readReply,
  readTokens,
  requireTokens,
  type Row,
  type Token,
} from '@hedgeset/rows';

/** Code that a model wrote after a prefix, perhaps with fences and prose around it. */
export interface Completion {
  readonly kind: 'completion';
  readonly prefix: string;
  /** Without any echoed prefix or reasoning, which take up the reply's first `start` characters. */
  readonly text: string;
  readonly start: number;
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
  const skipped = echoed + answerStart(choice.text.slice(echoed));
  const values = requireTokens(choice)
    .filter(({ end }) => end > skipped)
    .map(({ start, end, logprob }) => ({
      start: Math.max(0, start - skipped),
      end: end - skipped,
      logprob,
    }));
  return { kind: 'completion', prefix, text: choice.text.slice(skipped), start: skipped, values };
}

export function referencesIn({ label }: Row): string[] {
  const references: unknown[] = Array.isArray(label) ? label : [label];
  if (references.length > 0 && references.every((text) => typeof text === 'string'))
    return references;
  throw new InputError(
    'invalid_label',
    `the label is ${quote(label)}. Give the right completion as text, or a list of them.`,
  );
}
