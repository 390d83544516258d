import type { FastifyReply, FastifyRequest } from 'fastify';
import type { KeyGuard } from './key.guard';
import { Problem } from './problem';

declare module 'fastify' {
  interface FastifyRequest {
    client: Client;
  }
}

/** Whom a piece of work is for. */
export interface Client {
  /** Requests with the same id share one client's part of a lane. */
  readonly id: string;
  /** Aborts when nobody waits for the work any more. */
  readonly gone: AbortSignal;
}

/** Works each out only when asked, as most predictions never reach a lane. */
export class HttpClient implements Client {
  private signal: AbortSignal | undefined;

  constructor(
    private readonly request: FastifyRequest,
    private readonly reply: FastifyReply,
    private readonly keys: KeyGuard,
  ) {}

  get id(): string {
    return `${this.keys.keyOf(this.request)} ${this.request.ip}`;
  }

  get gone(): AbortSignal {
    if (this.signal) return this.signal;
    const hungUp = new AbortController();
    const abort = (): void =>
      hungUp.abort(new Problem(400, 'invalid_request', 'The client closed the connection.'));
    if (this.reply.raw.destroyed) abort();
    else this.reply.raw.once('close', abort);
    return (this.signal = hungUp.signal);
  }
}
