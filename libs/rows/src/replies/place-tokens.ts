import type { Choice, RawChoice, RawToken, Token } from './choice';
import { invalidReply } from './logprobs';
import { plainTokens } from './raw-tokens';

/** How far ahead in the text to look for a token after some that could not be read. */
const LONGEST_GAP = 64;

/** Places each token in the answer's text. */
export function placeTokens({ text, tokens, isEcho, option, hasReasoning }: RawChoice): Choice {
  if (tokens === undefined) return { text: text ?? '', isEcho, option };
  if (tokens.some((token) => /^token_id:\d+$/.test(token.text))) {
    throw invalidReply(
      'its tokens are ids, not text. Ask the server again without return_tokens_as_token_ids.',
    );
  }
  const decoded = decode(plainTokens(tokens));
  if (text === undefined || text === decoded.text) return { ...decoded, isEcho, option };
  // Tokens can cover reasoning before the answer, and a stop sequence after it.
  const isFirst = text === '' || (!hasReasoning && decoded.text.startsWith(text));
  const at = isFirst ? 0 : decoded.text.lastIndexOf(text);
  if (at < 0) return { text, tokens: realign(decoded, text), isEcho, option };
  const within = decoded.tokens.filter(({ start, end }) => end > at && start < at + text.length);
  const moved = within.map((token) => ({
    ...token,
    start: Math.max(0, token.start - at),
    end: Math.min(text.length, token.end - at),
  }));
  return { text, tokens: moved, isEcho, option };
}

/** Joins the bytes and then decodes, as a character can span tokens. */
function decode(raw: readonly RawToken[]): { text: string; tokens: Token[] } {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const tokens: Token[] = [];
  let end = 0;
  const pieces = raw.map(({ bytes, text }, i) => {
    const piece = bytes ? decoder.decode(Uint8Array.from(bytes), { stream: true }) : text;
    // Part of a character waits for the token that completes it, and shares its place.
    if (piece === '' && bytes?.length) return piece;
    const start = end;
    end += piece.length;
    while (tokens.length <= i) {
      const { logprob, alternatives } = raw[tokens.length];
      tokens.push({ start, end, logprob, alternatives });
    }
    return piece;
  });
  return { text: pieces.join(''), tokens };
}

/** Where some tokens are only placeholders, they share the text between their readable neighbours. */
function realign(decoded: { text: string; tokens: readonly Token[] }, text: string): Token[] {
  const placed: Token[] = [];
  let unread: Token[] = [];
  let position = 0;
  let readable = 0;
  const shareUpTo = (end: number): void => {
    for (const token of unread) placed.push({ ...token, start: position, end });
    unread = [];
  };
  for (const token of decoded.tokens) {
    const piece = decoded.text.slice(token.start, token.end);
    const reach = unread.length > 0 ? LONGEST_GAP : 1;
    const gap =
      piece === '' ? -1 : text.slice(position, position + piece.length + reach).indexOf(piece);
    if (gap < 0) {
      unread.push(token);
      continue;
    }
    shareUpTo(position + gap);
    placed.push({ ...token, start: position + gap, end: (position += gap + piece.length) });
    readable += piece.length;
  }
  shareUpTo(text.length);
  if (2 * readable >= text.replace(/[^ -~]/g, '').length) return placed;
  throw invalidReply("its tokens do not spell its text. Give the server's reply unchanged.");
}
