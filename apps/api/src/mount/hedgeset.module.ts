import { InputError } from '@hedgeset/errors';
import {
  ConfigurableModuleBuilder,
  Inject,
  Module,
  Optional,
  type NestModule,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { HttpAdapterHost, RouterModule } from '@nestjs/core';
import type { FastifyInstance, RouteOptions } from 'fastify';
import { ANCHOR, HedgesetController } from './hedgeset.controller';
import { addRoutes } from './host-routes';
import { MountedService } from './mounted.service';
import { settingsOf, type HedgesetOptions } from './options';

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } =
  new ConfigurableModuleBuilder<HedgesetOptions>()
    .setClassMethodName('forRoot')
    .setExtras<{ prefix?: string }>({ prefix: undefined }, (definition, { prefix }) => {
      if (!prefix) return definition;
      const router = RouterModule.register([{ path: prefix, module: definition.module }]);
      return { ...definition, imports: [...(definition.imports ?? []), router] };
    })
    .build();

/** The service, inside another Nest application on Fastify. Import it as it is, or by `forRoot` or `forRootAsync`. */
@Module({ controllers: [HedgesetController], providers: [MountedService] })
export class HedgesetModule
  extends ConfigurableModuleClass
  implements NestModule, OnApplicationBootstrap
{
  private anchor: Pick<RouteOptions, 'url' | 'handler'> | undefined;

  /** @internal */
  constructor(
    private readonly host: HttpAdapterHost,
    private readonly service: MountedService,
    @Optional() @Inject(MODULE_OPTIONS_TOKEN) private readonly options: HedgesetOptions = {},
  ) {
    super();
  }

  /** Nest calls this before it adds any route. */
  configure(): void {
    const { httpAdapter } = this.host;
    if (httpAdapter.getType() !== 'fastify') {
      throw new InputError(
        'invalid_option',
        `HedgesetModule needs Fastify, and this application runs on ${httpAdapter.getType()}. Create it with NestFactory.create(AppModule, new FastifyAdapter()), from @nestjs/platform-fastify, or run "hedgeset serve" beside it.`,
      );
    }
    httpAdapter.getInstance<FastifyInstance>().addHook('onRoute', ({ config, url, handler }) => {
      if (config && 'isHedgeset' in config) this.anchor ??= { url, handler };
    });
  }

  async onApplicationBootstrap(): Promise<void> {
    // An application context serves no HTTP, and must not take the data folder's lock.
    if (this.anchor === undefined) return;
    const prefix = this.anchor.url.slice(0, -ANCHOR.length);
    await this.service.start(settingsOf(this.options, prefix));
    addRoutes(this.host.httpAdapter.getInstance(), prefix, this.anchor.handler);
  }
}
