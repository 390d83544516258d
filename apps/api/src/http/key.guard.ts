import { hash, timingSafeEqual } from 'node:crypto';
import { SetMetadata, type CanActivate, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Settings } from '../settings';
import { Problem } from './problem';

export type Scope = 'public' | 'read' | 'write';

const SCOPE = 'hedgeset:scope';

/** The key that a route needs. One that does not say needs a key that writes. */
export const Needs = (scope: Scope): MethodDecorator => SetMetadata(SCOPE, scope);

/** Decides who may do what. Bodies are read only by pipes and routes, which run after it. */
export class KeyGuard implements CanActivate {
  private readonly keys: readonly { digest: Buffer; canWrite: boolean }[];

  constructor(settings: Settings) {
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

  canActivate(context: ExecutionContext): boolean {
    if (this.keys.length === 0) return true;
    const scope = (Reflect.getMetadata(SCOPE, context.getHandler()) ?? 'write') as Scope;
    if (scope === 'public') return true;
    const key = this.keyOf(context.switchToHttp().getRequest());
    if (key < 0)
      throw new Problem(
        401,
        'unauthorized',
        'Send one of the server\'s keys as "Authorization: Bearer KEY".',
      );
    if (scope === 'write' && !this.keys[key].canWrite)
      throw new Problem(403, 'forbidden', 'This key may only read.');
    return true;
  }
}
