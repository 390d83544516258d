import { quote } from '@hedgeset/errors';
import type { CanActivate, ExecutionContext } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { mediaTypeOf, NDJSON } from './bodies';
import { Problem } from './problem';

/** Refuses what a route would pass over in silence: "?epsilon=0.01" must not seem to have been heard. */
export class UnreadInputGuard implements CanActivate {
  constructor(private readonly document: OpenAPIObject) {}

  canActivate(context: ExecutionContext): boolean {
    refuseUnreadInput(context.switchToHttp().getRequest(), this.document);
    return true;
  }
}

function refuseUnreadInput(request: FastifyRequest, { paths }: OpenAPIObject): void {
  const { headers, method, routeOptions } = request;
  if (/^(?!identity$)./.test(headers['content-encoding'] ?? ''))
    throw unsupported('Send the body without Content-Encoding; an uploaded file may be gzipped.');

  const type = mediaTypeOf(request);
  if (!type && (Number(headers['content-length']) > 0 || headers['transfer-encoding']))
    throw unsupported('Send the body with a Content-Type.');

  const url = routeOptions.url ?? '';
  if (!url.startsWith('/v1/')) return;
  const operation = paths[url.replace(/:(\w+)/, '{$1}')][method.toLowerCase() as 'get'];
  if (operation === undefined) return;

  for (const name of Object.keys(request.query as object)) {
    if (operation.parameters?.some((p) => 'in' in p && p.in === 'query' && p.name === name))
      continue;
    const fix = name === 'version' ? 'It is not about one version.' : 'Options go in the body.';
    throw new Problem(
      400,
      'invalid_request',
      `This route takes no ${quote(name)} in its query. ${fix}`,
    );
  }

  const { content } = (operation.requestBody ?? {}) as { content?: object };
  if (!type || !content || Object.hasOwn(content, type === 'application/jsonl' ? NDJSON : type))
    return;
  throw unsupported(`This route takes ${Object.keys(content).join(' or ')}, not ${quote(type)}.`);
}

function unsupported(detail: string): Problem {
  return new Problem(415, 'unsupported_media_type', detail);
}
