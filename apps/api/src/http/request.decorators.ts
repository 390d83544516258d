import { quote } from '@hedgeset/errors';
import { createParamDecorator, type ExecutionContext, type Type } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { BodyChecker } from './body-checker';
import { Problem } from './problem';

const requestOf = (context: ExecutionContext): FastifyRequest =>
  context.switchToHttp().getRequest();
const WholeRequest = createParamDecorator((_: unknown, context) => requestOf(context));

/** Reads a JSON body. With a class, gives it as `Sent`, checked by that class. */
export const Json = (type?: Type<object>): ParameterDecorator => WholeRequest(type, BodyChecker);

/** The request's `Client`. */
export const Caller = createParamDecorator((_: unknown, context) => requestOf(context).client);

/** A query's true or false. Anything else is refused, since "live=no" must not go live. */
export const Flag = createParamDecorator((name: string, context): boolean | undefined => {
  const value = (requestOf(context).query as Record<string, unknown>)[name];
  if (value === undefined) return undefined;
  if (typeof value === 'string' && /^(?:true|false)$/i.test(value)) return /true/i.test(value);
  throw new Problem(
    400,
    'invalid_request',
    `The query's ${name} is ${quote(value)}; give true or false.`,
  );
});
