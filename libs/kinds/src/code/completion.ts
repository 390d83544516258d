import { InputError, quote } from '@hedgeset/errors';
import {
  answerStart,
  invalid,
  requireTokens,
  type Choice,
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

export function prefixOf(row: Row): string {
  const prefix: unknown = row.prefix ?? '';
  if (typeof prefix === 'string') return prefix;
  throw invalid(`"prefix" is ${quote(prefix)}. Give the code before the completion as text.`);
}

/** The length of any echoed prefix and reasoning. */
export function skippedIn(prefix: string, { isEcho, text }: Choice): number {
  const echoed = isEcho && text.startsWith(prefix) ? prefix.length : 0;
  return echoed + answerStart(text.slice(echoed), true);
}

export function completionOf(prefix: string, choice: Choice): Completion {
  const skipped = skippedIn(prefix, choice);
  const values = requireTokens(choice)
    .filter(({ end }) => end > skipped)
    .map(({ start, end, logprob }) => ({
      start: Math.max(0, start - skipped),
      end: end - skipped,
      logprob,
    }));
  return { kind: 'completion', prefix, text: choice.text.slice(skipped), start: skipped, values };
}

export function labelsIn({ label }: Row): string[] {
  const references: unknown[] = Array.isArray(label) ? label : [label];
  if (references.length > 0 && references.every((text) => typeof text === 'string'))
    return references;
  throw new InputError(
    'invalid_label',
    `the label is ${quote(label)}. Give the right completion as text, or a list of them, or mark the samples that "passed".`,
  );
}
