import { quote } from '@hedgeset/errors';
import type { Choice, RawChoice, Token } from './choice';
import { END, eventsIn } from './envelopes';
import { invalidReply } from './logprobs';
import { placeTokens } from './place-tokens';
import { choicesIn, ResponsesStream } from './shapes';
import { parallelTokens } from './token-lists';

/** The answers in an LLM server's reply, in a stream's chunks, or in a list of either. */
export function readReply(reply: unknown): Choice[] {
  const answers = answersAmong(eventsIn(reply));
  if (answers.length === 0) throw invalidReply('the reply has no choices. Ask the server again.');
  return answers
    .map((parts) =>
      parts.some(({ isRefusal }) => isRefusal) ? [{ ...parts[0], text: '' }] : parts,
    )
    .map((parts) =>
      placeTokens({
        ...parts[0],
        hasReasoning: parts.some(({ hasReasoning }) => hasReasoning),
        text: parts.some(({ text }) => text !== undefined)
          ? parts.map(({ text }) => text ?? '').join('')
          : undefined,
        tokens: parts.some(({ tokens }) => tokens)
          ? parts.flatMap(({ tokens }) => tokens ?? [])
          : undefined,
      }),
    );
}

/** Each answer's parts: reply after reply, and within one by index. */
function answersAmong(events: readonly unknown[]): RawChoice[][] {
  const replies = [new Map<number, RawChoice[]>()];
  const ended = new Set<number>();
  const stream = new ResponsesStream();
  const nextReply = (): void => {
    replies.push(new Map());
    ended.clear();
  };
  for (const event of events) {
    if (event === END) nextReply();
    for (const part of event === END ? [] : (stream.choicesIn(event) ?? choicesIn(event))) {
      const { index, replyId } = part;
      const before = replies.at(-1)!.get(index);
      // After its end, a stream may still send chunks that say nothing.
      const isAnother =
        ended.has(index) &&
        (part.text || part.hasReasoning || part.isRefusal) &&
        (replyId === undefined || replyId !== before?.[0].replyId);
      if (before && (part.isWhole || isAnother)) nextReply();
      const parts = replies.at(-1)!;
      if (!parts.get(index)?.push(part)) parts.set(index, [part]);
      if (part.isWhole || part.isLast) ended.add(index);
    }
  }
  return replies.flatMap((byIndex) =>
    [...byIndex].sort(([a], [b]) => a - b).map(([, parts]) => parts),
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
