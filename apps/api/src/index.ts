import 'reflect-metadata';
import { InputError, requireInteger } from '@hedgeset/errors';
import { ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AppModule } from './app.module';
import { ProblemFilter } from './problem.filter';

const LARGEST_BODY = 32 * 2 ** 20;

/** Starts the service and returns its address. */
export async function serve({ port, host }: { port: number; host: string }): Promise<string> {
  requireInteger('The port', port, 0, 65535);
  const adapter = new FastifyAdapter({ bodyLimit: LARGEST_BODY });
  const app = await NestFactory.create<NestFastifyApplication>(AppModule, adapter, {
    logger: ['error'],
  });
  app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }));
  app.useGlobalFilters(new ProblemFilter());
  app.enableShutdownHooks();
  const document = SwaggerModule.createDocument(
    app,
    new DocumentBuilder().setTitle('hedgeset').build(),
  );
  SwaggerModule.setup('docs', app, document, { jsonDocumentUrl: 'openapi.json' });
  await app.listen(port, host).catch((error: Error) => {
    throw new InputError(
      'invalid_option',
      `Cannot listen on ${host}:${port} (${error.message}). Give another --port or --host.`,
    );
  });
  return app.getUrl();
}
