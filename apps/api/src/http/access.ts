import { hash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { isLoopback, type Settings } from '../settings';
import { Problem } from './problem';

export type Scope = 'public' | 'read' | 'write';

/** Decides who may do what, before any of a request's body is read. */
export class Access {
  private readonly keys: readonly { digest: Buffer; canWrite: boolean }[];

  constructor(private readonly settings: Settings) {
    // Digests are equally long, so comparing them tells nothing of a key's length.
    this.keys = settings.keys.map(({ secret, canWrite }) => ({
      digest: hash('sha256', secret, 'buffer'),
      canWrite,
    }));
  }

  /** The position of the request's key, or -1. Every key is compared, in constant time. */
  keyOf({ headers }: FastifyRequest): number {
    const secret = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (secret === undefined) return -1;
    const digest = hash('sha256', secret, 'buffer');
    return this.keys.reduce(
      (found, key, position) => (timingSafeEqual(key.digest, digest) ? position : found),
      -1,
    );
  }

  check(request: FastifyRequest, scope: Scope): void {
    if (this.keys.length === 0) return this.refuseForeigners(request);
    if (scope === 'public') return;
    const key = this.keyOf(request);
    if (key < 0)
      throw new Problem(
        401,
        'unauthorized',
        'Send one of the server\'s keys as "Authorization: Bearer KEY".',
      );
    if (scope === 'write' && !this.keys[key].canWrite)
      throw new Problem(403, 'forbidden', 'This key may only read.');
  }

  /** Without keys, any web page could otherwise reach the service through a visitor's browser. */
  private refuseForeigners({ host, headers }: FastifyRequest): void {
    const { origin } = headers;
    // `host` is what a trusted proxy forwards. A page at a proxy's address could forge it, but not Host.
    if (!this.isOurs(host) || !this.isOurs(headers.host ?? ''))
      throw new Problem(
        403,
        'foreign_host',
        'This Host is not served without keys. List it in HEDGESET_ALLOWED_HOSTS.',
      );
    if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) {
      throw new Problem(
        403,
        'foreign_origin',
        'Requests from other origins are refused when there are no keys. Behind a proxy, set HEDGESET_TRUSTED_PROXIES.',
      );
    }
  }

  private isOurs(host: string): boolean {
    const name = host.replace(/:\d+$/, '').toLowerCase();
    const isAddress = /^(?:\d{1,3}(?:\.\d{1,3}){3}|\[[\da-f:.]+\])$/.test(name);
    return (
      isLoopback(name) ||
      this.settings.allowedHosts.includes(name) ||
      (isAddress && !isLoopback(this.settings.host))
    );
  }
}
