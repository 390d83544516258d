import { applyDecorators, HttpCode } from '@nestjs/common';
import { ApiBearerAuth, ApiOperation, ApiResponse } from '@nestjs/swagger';
import { Needs, type Scope } from './key.guard';
import { JOB, PROBLEM, TEXT, type Schema } from './schemas';

/** A route's summary, the scope that it needs, and what it answers. */
export function Route(
  summary: string,
  scope: Scope,
  status: number,
  schema?: Schema,
): MethodDecorator {
  const content = schema && { [schema === TEXT ? 'text/plain' : 'application/json']: { schema } };
  return applyDecorators(
    HttpCode(status),
    Needs(scope),
    ApiOperation({
      summary,
      description:
        scope === 'public'
          ? 'Needs no key.'
          : `Needs a key with the ${scope} scope, if keys are set.`,
    }),
    ApiResponse({
      status,
      description: summary,
      content,
      headers:
        schema === JOB && status === 202
          ? { location: { description: "The job's address.", schema: TEXT } }
          : undefined,
    }),
    ApiResponse({
      status: 'default',
      description: 'A problem',
      headers: { 'retry-after': { description: 'Seconds, with 429 and 503.', schema: TEXT } },
      content: { 'application/problem+json': { schema: PROBLEM } },
    }),
    ...(scope === 'public' ? [] : [ApiBearerAuth()]),
  );
}
