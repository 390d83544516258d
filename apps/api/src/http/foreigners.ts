import type { FastifyRequest } from 'fastify';
import { isLoopback, type Settings } from '../settings';
import { Problem } from './problem';

/** Without keys, any web page could otherwise reach the service through a visitor's browser. */
export function refuseForeigners({ host, headers }: FastifyRequest, settings: Settings): void {
  const { origin } = headers;
  // `host` is what a trusted proxy forwards. A page at a proxy's address could forge it, but not Host.
  if (!isOurs(host, settings) || !isOurs(headers.host ?? '', settings))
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

function isOurs(host: string, settings: Settings): boolean {
  const name = host.replace(/:\d+$/, '').toLowerCase();
  const isAddress = /^(?:\d{1,3}(?:\.\d{1,3}){3}|\[[\da-f:.]+\])$/.test(name);
  return (
    isLoopback(name) ||
    settings.allowedHosts.includes(name) ||
    (isAddress && !isLoopback(settings.host))
  );
}

/** Stands in for listening only on loopback, where another application chooses the address. */
export function refuseRemote({ socket }: FastifyRequest): void {
  if (isLoopback(socket.remoteAddress?.replace(/^::ffff:/, '') ?? '')) return;
  throw new Problem(
    403,
    'forbidden',
    'Without keys, only this machine is served. Give HedgesetModule keys, or allowPublicWithoutKeys.',
  );
}
