import { Logger } from '@nestjs/common';
import type { FastifyInstance, RouteOptions } from 'fastify';

/** Listed, so that with no prefix of its own the service takes no other path from the host. */
const API = ['/v1/models/*', '/v1/jobs/*', '/v1/solve', '/v1/shift/*', '/explorer/*'];
const PAGES = ['/', '/docs', '/docs/*', '/openapi.json', '/healthz', '/readyz', '/metrics'];

/** Adds the service's paths in a scope of their own, where no body is parsed. The host's routes win. */
export function addRoutes(
  host: FastifyInstance,
  prefix: string,
  handler: RouteOptions['handler'],
): void {
  void host.register((scope, _options, done) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _stream, parsed) => parsed(null));
    const add = (method: string, path: string): boolean => {
      try {
        scope.route({ method, url: prefix + path, handler });
        return true;
      } catch (error) {
        if ((error as { code?: string }).code === 'FST_ERR_DUPLICATED_ROUTE') return false;
        throw error;
      }
    };
    const taken = [
      ...PAGES.filter((path) => !add('GET', path)),
      ...API.filter(
        (path) =>
          ['GET', 'POST', 'PUT', 'DELETE'].filter((method) => !add(method, path)).length > 0,
      ),
    ];
    if (prefix) add('GET', '');
    if (taken.length > 0)
      new Logger('HedgesetModule').warn(
        `The application keeps its own ${taken.map((path) => prefix + path).join(', ')}. To serve hedgeset's too, give it a prefix.`,
      );
    done();
  });
}
