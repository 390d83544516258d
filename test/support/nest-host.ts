// An application with a guard, filter, interceptor and parsers of its own, which mounts the service as its argument says.
import multipart from '@fastify/multipart';
import { All, Controller, Get, Logger, Module, Req } from '@nestjs/common';
import { NestFactory, RouterModule } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { HedgesetModule } from 'hedgeset/nest';
import { map } from 'rxjs';

const way = process.argv[2];
const options = { data: 'data', keys: ['secret'], limits: { requestRows: 3 } };
const imports = {
  router: [HedgesetModule, RouterModule.register([{ path: 'a/b', module: HedgesetModule }])],
  global: [HedgesetModule.forRoot(options)],
  async: [HedgesetModule.forRootAsync({ prefix: 'sets', useFactory: async () => options })],
  misspelt: [HedgesetModule.forRoot({ key: 'secret' })],
}[way] ?? [HedgesetModule];

@Controller()
class Own {
  @Get()
  home() {
    return 'home';
  }

  @All('v1/own')
  own(@Req() { body }) {
    return body;
  }
}

@Module({ imports, controllers: [Own] })
class Host {}

async function main() {
  process.chdir(process.argv[3]);
  const adapter = new FastifyAdapter({ bodyLimit: 100 });
  if (way === 'express') adapter.getType = () => 'express';
  const app = await NestFactory.create(Host, adapter);
  await app.register(multipart, { attachFieldsToBody: 'keyValues' });
  if (way === 'global') app.setGlobalPrefix('api');
  app.enableCors();
  app.useGlobalGuards({ canActivate: (context) => !context.getArgs()[0].headers['x-banned'] });
  app.useGlobalInterceptors({
    intercept: (_, next) => next.handle().pipe(map((own) => ({ own }))),
  });
  app.useGlobalFilters({
    catch: (error, host) => host.getArgs()[1].status(error.status).send({ failed: error.status }),
  });
  await app.listen(0, '127.0.0.1');
  new Logger().log('The host still logs');
  console.log(`Listening on ${await app.getUrl()}`);
}

void main();
