import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Log } from '../operations/log';
import { problemFor, type ProblemDocument } from './problem';

export function sendProblem(reply: FastifyReply, problem: ProblemDocument): void {
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (problem.status === 429 || problem.status === 503)
    reply.header('retry-after', problem.code === 'queue_full' ? 5 : 1);
  void reply.status(problem.status).type('application/problem+json').send(JSON.stringify(problem));
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const problem = problemFor(error);
    if (problem.status >= 500) this.log.failure('request failed', error);
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), problem);
  }
}
