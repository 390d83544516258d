import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Log } from '../operations/log';
import { NDJSON } from './bodies';
import type { Client } from './client';
import { problemFor } from './problem';

/** Sends lines as they come, and a later failure as a last line of `error`. The work stops if the caller hangs up. */
export async function linesAnswer(
  lines: AsyncGenerator<Uint8Array>,
  { gone }: Client,
  reply: FastifyReply,
  log: Log,
): Promise<Readable> {
  // Until the first line, a refusal can still have its own status.
  const first = await lines.next();
  const end = (): void => void lines.return(undefined);
  if (gone.aborted) end();
  else gone.addEventListener('abort', end);
  // The header asks nginx to pass each line on as it comes.
  reply.type(NDJSON).header('x-accel-buffering', 'no');
  async function* endingInError(): AsyncGenerator<Uint8Array | string> {
    try {
      if (!first.done) yield first.value;
      yield* lines;
    } catch (error) {
      const problem = problemFor(error);
      if (problem.status >= 500) log.failure('request failed', error);
      yield `${JSON.stringify({ error: problem })}\n`;
    }
  }
  return Readable.from(endingInError());
}
