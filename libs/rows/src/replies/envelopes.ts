import { fieldsOf, isRecord, quote } from '@hedgeset/errors';
import type { Fields } from './fields';
import { invalidReply } from './logprobs';

/** Stands after the last event of a stream. */
export const END = Symbol();

/** A line of a batch's output (OpenAI, Anthropic, Gemini) as a row. Any other row is left as it is. */
export function fromBatchLine(row: Fields): Fields {
  const id = row.custom_id ?? row.key;
  if (id === undefined || (row.scores ?? row.samples ?? row.tokens)) return row;
  const { type, message, error } = fieldsOf(row.result);
  const failure = row.error ?? (type === 'succeeded' ? undefined : (error ?? type));
  const response = row.response ?? message ?? (failure ? { error: failure } : undefined);
  const isOpenAi = row.response === null || 'status_code' in fieldsOf(response);
  if (response === undefined || (response === row.response && !isOpenAi)) return row;
  // OpenAI's "id" is its own, and the user's is beside it.
  return { ...row, id: isOpenAi ? id : (row.id ?? id), response };
}

/** The whole replies and the chunks in a row's `response`, in order, out of what wraps them. */
export function eventsIn(response: unknown): unknown[] {
  return [response]
    .flat()
    .flatMap((item: unknown) => (Array.isArray(item) ? [...(item as unknown[]), END] : item))
    .flatMap((item) => (typeof item === 'string' ? captured(item) : item))
    .map((event) => {
      const { status_code: status, body } = fieldsOf(event);
      if (Number(status) >= 300) refuseFailure(fieldsOf(body).error ?? `status ${Number(status)}`);
      const reply = status !== undefined && isRecord(body) ? body : event;
      refuseFailure(failureOf(fieldsOf(reply)));
      return reply;
    });
}

/** A reply as it came over the wire: JSON, JSON Lines, or server-sent events. */
function captured(text: string): unknown[] {
  const whole = parsed(text);
  if (whole) return whole;
  return text
    .split(/[\r\n]+/)
    .filter((line) => !/^(?:(?:event|id|retry)?:|\s*$)/.test(line))
    .flatMap((line) => {
      const data = line.replace(/^data:/, '').trim();
      const events = data === '[DONE]' ? [END] : data === '' ? [] : parsed(data);
      if (events) return events;
      throw invalidReply(
        `"response" holds ${quote(line)}, which is no reply or whole event. Give the server's reply unchanged, or plain answers as "samples".`,
      );
    });
}

function parsed(text: string): unknown[] | undefined {
  try {
    return /^\s*[[{]/.test(text) ? [JSON.parse(text)].flat() : undefined;
  } catch {
    return undefined;
  }
}

function failureOf(reply: Fields): unknown {
  if (reply.error) return reply.error;
  if (reply.type === 'error' || reply.object === 'error') return reply;
  if (reply.type === 'response.failed') return fieldsOf(reply.response).error ?? reply.type;
  const isUnfinished = ['failed', 'cancelled', 'queued', 'in_progress'].includes(
    reply.status as string,
  );
  return isUnfinished && reply.output !== undefined && reply.status;
}

export function refuseFailure(error: unknown): void {
  if (!error) return;
  const { message, error: inner } = fieldsOf(error);
  throw invalidReply(
    `the reply is an error: ${quote(message ?? fieldsOf(inner).message ?? error)}. Ask the server again.`,
  );
}
