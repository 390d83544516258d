import type { Row } from '../row';
import { readReply } from './read-reply';
import { answerStart } from './reasoning';

/** What an LLM said in one row, cut short for showing. */
export interface Replies {
  readonly count: number;
  /** The commonest first. An empty text stands for a reply that had none. */
  readonly commonest: readonly { readonly text: string; readonly times: number }[];
}

const MOST_SHOWN = 10;
const LONGEST_TEXT = 160;

/** For a row that has been read, and so is known to be sound. Nothing if it has scores. */
export function tallyReplies({ scores, samples, response, tokens }: Row): Replies | undefined {
  if (scores !== undefined) return undefined;
  const replies =
    samples ??
    (response === undefined
      ? tokens && [tokens.join('')]
      : readReply(response).map(({ text }) => text));
  if (!Array.isArray(replies)) return undefined;
  const times = new Map<string, number>();
  for (const text of replies.map(textOf)) times.set(text, (times.get(text) ?? 0) + 1);
  const commonest = [...times]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_SHOWN)
    .map(([text, times]) => ({ text: shortened(text), times }));
  return { count: replies.length, commonest };
}

function textOf(reply: unknown): string {
  if (typeof reply === 'string') return reply.slice(answerStart(reply)).trim();
  if (reply instanceof Date) return reply.toJSON()?.slice(0, 10) ?? '';
  return typeof reply === 'object' && reply !== null
    ? JSON.stringify(reply)
    : String((reply as number | null) ?? '');
}

/** Through its characters, as a slice would keep the whole reply in memory. */
function shortened(text: string): string {
  return text.length > LONGEST_TEXT ? [...text.slice(0, LONGEST_TEXT), '…'].join('') : text;
}
