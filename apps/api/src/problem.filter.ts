import { STATUS_CODES } from 'node:http';
import { InputError } from '@hedgeset/errors';
import {
  Catch,
  HttpException,
  Logger,
  type ArgumentsHost,
  type ExceptionFilter,
} from '@nestjs/common';
import type { FastifyReply } from 'fastify';

/** Sends every error as application/problem+json. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: Error, host: ArgumentsHost): void {
    const status =
      error instanceof InputError ? 400 : error instanceof HttpException ? error.getStatus() : 500;
    const title = STATUS_CODES[status]!;
    const code =
      error instanceof InputError ? error.code : title.toLowerCase().replaceAll(' ', '_');
    const reasons =
      error instanceof HttpException && (error.getResponse() as { message?: string[] }).message;
    if (status === 500) Logger.error(error.stack);
    const detail = status === 500 ? title : [reasons || error.message].flat().join('; ');
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    void reply
      .status(status)
      .type('application/problem+json')
      .send({ status, title, code, detail });
  }
}
