import { quote } from '@hedgeset/errors';
import { applyDecorators, createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { ApiParam, ApiQuery } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Problem } from '../http/problem';

export interface ModelRef {
  readonly name: string;
  /** Absent for the live one. */
  readonly version?: number;
  /** Has the reply say that the database did not confirm its version. */
  readonly markStale?: () => void;
}

const NAME = /^\w[\w.-]{0,99}$/;

/** The model that a request's path and `?version=` name. */
export const Ref = createParamDecorator((_: unknown, context: ExecutionContext): ModelRef => {
  const http = context.switchToHttp();
  const { params, query } =
    http.getRequest<
      FastifyRequest<{ Params: { name: string }; Querystring: { version?: unknown } }>
    >();
  if (!NAME.test(params.name)) {
    throw new Problem(
      400,
      'invalid_request',
      `The name ${quote(params.name)} is not 1 to 100 letters, digits, "_", "-" and ".".`,
    );
  }
  const ref = {
    name: params.name,
    markStale: () => void http.getResponse<FastifyReply>().header('hedgeset-stale', 'true'),
  };
  if (query.version === undefined) return ref;
  if (typeof query.version === 'string' && /^[1-9]\d{0,8}$/.test(query.version))
    return { ...ref, version: Number(query.version) };
  throw new Problem(
    400,
    'invalid_request',
    `The version is ${quote(query.version)}; give a whole number from 1.`,
  );
});

export const Named = (): MethodDecorator =>
  ApiParam({ name: 'name', schema: { type: 'string', pattern: NAME.source } });

export const Pinnable = (): MethodDecorator =>
  applyDecorators(
    Named(),
    ApiQuery({
      name: 'version',
      required: false,
      type: 'integer',
      description: 'The live one by default.',
    }),
  );
