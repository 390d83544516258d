import multipart from '@fastify/multipart';
import rateLimit from '@fastify/rate-limit';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AppModule } from './app.module';
import { WAITING_SHARE } from './compute/lane';
import { Access, type Scope } from './http/access';
import { NDJSON, NPY } from './http/bodies';
import { HttpClient } from './http/client';
import { receiveJson } from './http/json-body';
import { describeApi } from './http/openapi';
import { Problem, problemFor } from './http/problem';
import { ProblemFilter, sendProblem } from './http/problem.filter';
import { refuseUnreadInput } from './http/unread-input';
import { Log } from './operations/log';
import { MetricsService } from './operations/metrics.service';
import { describeArrayMedia } from './predictions/array-media';
import type { Settings } from './settings';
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
  const options = { logger: false, bodyParser: false, abortOnError: false } as const;
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.forServer(settings, database),
    adapter,
    options,
  );
  const server = adapter.getInstance<FastifyInstance>();
  addBodyParsers(server, settings);
  await server.register(multipart);
  await server.register(rateLimit, { global: false });

  addAccounting(server, app.get(MetricsService), app.get(Log));
  app.useGlobalFilters(new ProblemFilter(app.get(Log)));

  const document = describeApi(app);
  describeArrayMedia(document);
  addGuards(server, settings, document);
  SwaggerModule.setup('docs', app, document, {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    swaggerOptions: { validatorUrl: null },
  });
  return app;
}

function addBodyParsers(server: FastifyInstance, { limits }: Settings): void {
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('application/json', ({ raw, headers }: FastifyRequest) =>
    receiveJson(raw, Number(headers['content-length']), limits),
  );
  // Left unread, for the route to stream.
  server.addContentTypeParser([NDJSON, 'application/jsonl', NPY], (_request, _stream, done) =>
    done(null),
  );
}

function addGuards(server: FastifyInstance, settings: Settings, document: OpenAPIObject): void {
  const access = new Access(settings);
  const countRequest = server.createRateLimit({
    max: settings.limits.requestsPerSecond,
    timeWindow: 1000,
    keyGenerator(request) {
      const key = access.keyOf(request);
      return key < 0 ? request.ip : `key ${key}`;
    },
  });
  server.decorateRequest('client');
  server.addHook('onRequest', async (request, reply) => {
    request.client = new HttpClient(request, reply, access);
    const { url = '', config } = request.routeOptions;
    reply.header('x-content-type-options', 'nosniff');
    // A route that states no scope is closed, unless it is the API's own description.
    const scope =
      (config as { scope?: Scope }).scope ??
      (request.is404 || /^\/(?:docs|openapi\.json)/.test(url) ? 'public' : 'write');
    const rate = url === '/healthz' || url === '/readyz' ? undefined : await countRequest(request);
    if (rate && !rate.isAllowed && rate.isExceeded)
      throw new Problem(429, 'rate_limited', `The limit is ${rate.max} requests a second.`);
    access.check(request, scope);
    refuseUnreadInput(request, document);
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
