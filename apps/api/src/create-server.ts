import multipart from '@fastify/multipart';
import rateLimit from '@fastify/rate-limit';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { SwaggerModule } from '@nestjs/swagger';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { AppModule } from './app.module';
import { WAITING_SHARE } from './compute/lane';
import { HttpClient } from './http/client';
import { refuseForeigners, refuseRemote } from './http/foreigners';
import { KeyGuard } from './http/key.guard';
import { describeApi } from './http/openapi';
import { Problem, problemFor } from './http/problem';
import { ProblemFilter, sendProblem } from './http/problem.filter';
import { UnreadInputGuard } from './http/unread-input.guard';
import { Log } from './operations/log';
import { MetricsService } from './operations/metrics.service';
import { isLoopback, type Settings } from './settings';
import type { Database } from './storage/database';

/** A client that sends nothing for this long is dropped. It is above any request's own time limit. */
const SPARE_IDLE_SECONDS = 30;

export async function createServer(
  settings: Settings,
  database: Database,
): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    trustProxy: settings.trustedProxies.length > 0 && [...settings.trustedProxies],
    connectionTimeout:
      1000 * (Math.ceil((1 + WAITING_SHARE) * settings.limits.requestSeconds) + SPARE_IDLE_SECONDS),
    routerOptions: { maxParamLength: 1000 },
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) =>
      sendProblem(reply, problemFor(error)),
  });
  // Nest has one logger for the whole process, and a host application's must stay as it is.
  const logger = settings.isMounted ? undefined : false;
  const options = { logger, bodyParser: false, abortOnError: false } as const;
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.forServer(settings, database),
    adapter,
    options,
  );
  const server = adapter.getInstance<FastifyInstance>();
  // Parsers run before guards, so none may read: nothing is taken in from a caller with no key.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request, _stream, done) => done(null));
  await server.register(multipart);
  await server.register(rateLimit, { global: false });

  addAccounting(server, app.get(MetricsService), app.get(Log));
  app.useGlobalFilters(new ProblemFilter(app.get(Log)));

  const document = describeApi(app, settings.prefix);
  const keys = new KeyGuard(settings);
  addAdmission(server, settings, keys);
  app.useGlobalGuards(keys, new UnreadInputGuard(document));
  SwaggerModule.setup('docs', app, document, {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    swaggerOptions: { validatorUrl: null },
  });
  return app;
}

/** What holds for every request, even one that no controller answers. */
function addAdmission(server: FastifyInstance, settings: Settings, keys: KeyGuard): void {
  const countRequest = server.createRateLimit({
    max: settings.limits.requestsPerSecond,
    timeWindow: 1000,
    keyGenerator(request) {
      const key = keys.keyOf(request);
      return key < 0 ? request.ip : `key ${key}`;
    },
  });
  server.decorateRequest('client');
  server.addHook('onRequest', async (request, reply) => {
    request.client = new HttpClient(request, reply, keys);
    const { url } = request.routeOptions;
    reply.header('x-content-type-options', 'nosniff');
    const rate = url === '/healthz' || url === '/readyz' ? undefined : await countRequest(request);
    if (rate && !rate.isAllowed && rate.isExceeded)
      throw new Problem(429, 'rate_limited', `The limit is ${rate.max} requests a second.`);
    if (settings.keys.length > 0) return;
    if (settings.isMounted && isLoopback(settings.host)) refuseRemote(request);
    refuseForeigners(request, settings);
  });
  // Most clients read no answer until their upload is sent, so the rest of a refused one is discarded.
  server.addHook('onResponse', ({ raw }, _reply, done) => {
    if (!raw.complete) raw.unpipe().resume();
    done();
  });
}

function addAccounting(server: FastifyInstance, metrics: MetricsService, log: Log): void {
  let isDraining = false;
  server.addHook('preClose', (done) => {
    isDraining = true;
    done();
  });
  server.addHook(
    'onResponse',
    ({ method, routeOptions, raw }, { statusCode: status, elapsedTime }, done) => {
      const route = routeOptions.url ?? 'unknown';
      metrics.requests.observe({ method, route, status }, elapsedTime / 1000);
      const isRoutine = status < 400 && (method === 'GET' || route.endsWith('/predict'));
      log.lines[isRoutine ? 'debug' : 'info'](
        { method, route, status, milliseconds: Math.round(elapsedTime) },
        'request',
      );
      // A kept-alive connection would otherwise hold the shutdown up.
      if (isDraining) raw.socket?.end();
      done();
    },
  );
}
