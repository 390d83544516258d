import { removeAbandonedFolders } from '@hedgeset/formats';
import {
  Injectable,
  type BeforeApplicationShutdown,
  type OnApplicationShutdown,
} from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { createServer } from '../create-server';
import { startQueue, stop } from '../lifecycle';
import type { Settings } from '../settings';
import { Database } from '../storage/database';

/**
 * The service as an application of its own that listens nowhere, so that its parsers, guards and
 * filters and the host's never meet.
 */
@Injectable()
export class MountedService implements BeforeApplicationShutdown, OnApplicationShutdown {
  private app: NestFastifyApplication | undefined;
  private server!: FastifyInstance;
  private prefixDepth = 0;
  private isDraining = false;

  async start(settings: Settings): Promise<void> {
    await removeAbandonedFolders();
    const app = await createServer(settings, await Database.open(settings));
    await app.init();
    this.server = app.getHttpAdapter().getInstance();
    await this.server.ready();
    // The embedded queue never gives up.
    await startQueue(app, settings.databaseUrl === undefined ? () => undefined : undefined);
    this.prefixDepth = settings.prefix.split('/').length;
    this.app = app;
  }

  answer({ raw }: FastifyRequest, reply: FastifyReply): void {
    const { url = '', socket } = raw;
    const [path, query = ''] = url.split(/(\?.*)/s);
    const segments = path.split('/');
    // The explorer's addresses are relative, so its page must end in a slash.
    if (segments.length === this.prefixDepth)
      return void reply.redirect(`./${segments.at(-1)}/${query}`, 308);

    reply.hijack();
    for (const [name, value] of Object.entries(reply.getHeaders()))
      if (value !== undefined) reply.raw.setHeader(name, value);
    reply.raw.prependOnceListener('finish', () => {
      // The host's logs should show the address as it was sent.
      raw.url = url;
      // A kept-alive connection would otherwise hold the shutdown up.
      if (this.isDraining) socket.end();
    });
    raw.url = `/${segments.slice(this.prefixDepth).join('/')}${query}`;
    this.server.routing(raw, reply.raw);
  }

  beforeApplicationShutdown(): void {
    this.isDraining = true;
  }

  /** By now the host has answered the requests under way. */
  async onApplicationShutdown(): Promise<void> {
    const { app } = this;
    this.app = undefined;
    if (app) await stop(app);
  }
}
