import { quote } from '@hedgeset/errors';
import type { OpenAPIObject } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { NDJSON } from './bodies';
import { Problem } from './problem';

/** Refuses what a route would pass over in silence: "?epsilon=0.01" must not seem to have been heard. */
export function refuseUnreadInput(request: FastifyRequest, { paths }: OpenAPIObject): void {
  const { headers, method, routeOptions } = request;
  if (/^(?!identity$)./.test(headers['content-encoding'] ?? ''))
    throw unsupported('Send the body without Content-Encoding; an uploaded file may be gzipped.');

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

  const type = headers['content-type']?.split(';')[0].trim().toLowerCase();
  const { content } = (operation.requestBody ?? {}) as { content?: object };
  if (!type || !content || Object.hasOwn(content, type === 'application/jsonl' ? NDJSON : type))
    return;
  throw unsupported(`This route takes ${Object.keys(content).join(' or ')}, not ${quote(type)}.`);
}

function unsupported(detail: string): Problem {
  return new Problem(415, 'unsupported_media_type', detail);
}
