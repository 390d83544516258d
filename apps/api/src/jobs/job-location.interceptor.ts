import {
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { tap, type Observable } from 'rxjs';
import { Settings } from '../settings';
import type { JobView } from '../storage/jobs.repository';

/** Gives the address of the job that a route has started. */
@Injectable()
export class JobLocation implements NestInterceptor {
  constructor(private readonly settings: Settings) {}

  intercept(context: ExecutionContext, next: CallHandler<JobView>): Observable<JobView> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const jobs = `${this.settings.prefix}/v1/jobs`;
    return next.handle().pipe(tap(({ id }) => void reply.header('location', `${jobs}/${id}`)));
  }
}
