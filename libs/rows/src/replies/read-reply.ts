import { quote } from '@hedgeset/errors';
import type { Choice, RawChoice, Token } from './choice';
import { invalidReply } from './logprobs';
import { placeTokens } from './place-tokens';
import { choicesIn, parallelTokens } from './shapes';

/** The answers in an LLM server's reply, or in the list of a streamed reply's chunks. */
export function readReply(reply: unknown): Choice[] {
  const byIndex = new Map<number, RawChoice[]>();
  for (const part of (Array.isArray(reply) ? reply : [reply]).flatMap(choicesIn)) {
    if (!byIndex.get(part.index)?.push(part)) byIndex.set(part.index, [part]);
  }
  if (byIndex.size === 0) throw invalidReply('the reply has no choices. Ask the server again.');
  return [...byIndex]
    .sort(([a], [b]) => a - b)
    .map(([, parts]) =>
      parts.some(({ isRefusal }) => isRefusal) ? [{ ...parts[0], text: '' }] : parts,
    )
    .map((parts) =>
      placeTokens({
        ...parts[0],
        text: parts.some(({ text }) => text !== undefined)
          ? parts.map(({ text }) => text ?? '').join('')
          : undefined,
        tokens: parts.some(({ tokens }) => tokens)
          ? parts.flatMap(({ tokens }) => tokens ?? [])
          : undefined,
      }),
    );
}

/** A row's own `tokens` and `logprobs`, as one answer. */
export function readTokens(tokens: unknown, logprobs: unknown): Choice {
  for (const [name, value] of Object.entries({ tokens, logprobs })) {
    if (!Array.isArray(value))
      throw invalidReply(
        `"${name}" is ${quote(value)}. Give "tokens" and "logprobs" as two lists.`,
      );
  }
  return placeTokens({
    index: 0,
    tokens: parallelTokens(tokens as unknown[], logprobs as unknown[]),
    option: '',
  });
}

/** An empty answer needs no tokens. */
export function requireTokens({ text, tokens, option }: Choice, otherwise = ''): readonly Token[] {
  if (tokens !== undefined || text === '') return tokens ?? [];
  throw invalidReply(
    `the reply has no log-probabilities. Ask the server with ${option}${otherwise}.`,
  );
}
