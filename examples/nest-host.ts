// A Nest application with a route of its own, and hedgeset's service under /hedgeset.
import { Body, Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { HedgesetModule } from 'hedgeset/nest';

@Controller('orders')
class OrdersController {
  @Post()
  create(@Body() order: object): object {
    return { received: order };
  }
}

@Module({
  // The keys come from HEDGESET_API_KEYS, unless they are given here.
  imports: [HedgesetModule.forRoot({ prefix: 'hedgeset', data: process.env.DATA })],
  controllers: [OrdersController],
})
class ShopModule {}

async function main(): Promise<void> {
  const app = await NestFactory.create(ShopModule, new FastifyAdapter());
  // On SIGTERM, hedgeset then hands back its job and stores its monitors.
  app.enableShutdownHooks();
  await app.listen(process.env.PORT ?? 3000, '127.0.0.1');
  console.log(`Listening on ${await app.getUrl()}`);
}

void main();
