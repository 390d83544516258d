import { quote } from '@hedgeset/errors';
import type { RawToken } from './choice';
import { listOf, orNothing, textOf, type Fields } from './fields';
import { invalidReply, requireSameLength, toLogprob } from './logprobs';
import { utf8Text } from './utf8';

const NO_ALTERNATIVES: RawToken['alternatives'] = [];

export function parallelTokens(
  texts: readonly unknown[],
  logprobs: readonly unknown[],
): RawToken[] {
  requireSameLength(texts, logprobs);
  return texts.map((text, i) => {
    if (typeof text !== 'string')
      throw invalidReply(`token ${i + 1} is ${quote(text)}. Give each token's text, not its id.`);
    return {
      text,
      logprob: toLogprob(logprobs[i]),
      bytes: escapedBytes(text),
      alternatives: NO_ALTERNATIVES,
    };
  });
}

/** Part of a character, written like `bytes:\xe8`. */
function escapedBytes(text: string): number[] | undefined {
  if (!text.startsWith('bytes:') || !text.includes('\\x')) return undefined;
  const escaped = text
    .slice('bytes:'.length)
    .replace(/\\x([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return escaped.split('').map((character) => character.charCodeAt(0) & 0xff);
}

/** The list of token objects that OpenAI chat, Responses, Ollama and llama.cpp share. */
export function listedTokens(entries: unknown): RawToken[] | undefined {
  return orNothing(
    listOf(entries).map((entry) => {
      const alternatives = listOf(entry.top_logprobs ?? entry.top_probs ?? entry.probs).map(
        listedToken,
      );
      const token = listedToken(entry);
      // Older llama.cpp gives the chosen token's probability only among the alternatives.
      const isBare =
        entry.logprob === undefined && entry.prob === undefined && entry.probs !== undefined;
      const logprob = isBare
        ? (alternatives.find(({ text }) => text === token.text)?.logprob ?? toLogprob(-Infinity))
        : token.logprob;
      return { ...token, logprob, alternatives };
    }),
  );
}

function listedToken(entry: Fields): Omit<RawToken, 'alternatives'> {
  const bytes =
    Array.isArray(entry.bytes) && entry.bytes.every(Number.isInteger)
      ? (entry.bytes as number[])
      : undefined;
  const text = textOf(entry.token ?? entry.tok_str ?? entry.content) ?? '';
  return {
    text: bytes && text.startsWith('token_id:') ? utf8Text(bytes) : text,
    logprob: toLogprob(typeof entry.prob === 'number' ? Math.log(entry.prob) : entry.logprob),
    bytes,
  };
}
