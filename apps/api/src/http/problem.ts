import { STATUS_CODES } from 'node:http';
import { InputError } from '@hedgeset/errors';
import { variableOf, type Limits } from '../settings';
import { DatabaseDown } from '../storage/database-down';
import { isDiskFull } from '../storage/disk-space';

export interface ProblemDocument {
  readonly title: string;
  readonly status: number;
  /** Stable, for programs. */
  readonly code: string;
  readonly detail: string;
}

/** A refusal that is not about the input's content. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
  ) {
    super(detail);
  }
}

export function notFound(what: string): Problem {
  return new Problem(404, 'not_found', `There is no ${what}.`);
}

export function cannotAdapt(detail: string): Problem {
  return new Problem(409, 'cannot_adapt', detail);
}

/** Names the variable that raises the limit. */
export function overSetting(what: string, limits: Limits, name: keyof Limits): InputError {
  return overLimit(what, `${limits[name]} (${variableOf(name)})`);
}

export function overLimit(what: string, limit: number | string): InputError {
  return new InputError('limit_exceeded', `${what} is over this server's limit of ${limit}.`);
}

export function isDatabaseDown(error: unknown): boolean {
  return error instanceof DatabaseDown;
}

export function problemFor(error: unknown): ProblemDocument {
  const document = (status: number, code: string, detail: string): ProblemDocument => ({
    title: STATUS_CODES[status]!,
    status,
    code,
    detail,
  });
  if (error instanceof Problem) return document(error.status, error.code, error.message);
  if (error instanceof InputError)
    return document(error.code === 'limit_exceeded' ? 413 : 400, error.code, error.message);
  // Nest's and Fastify's own refusals.
  const {
    status,
    statusCode = status,
    message = '',
  } = error as { status?: number; statusCode?: number; message?: string };
  if (statusCode !== undefined && statusCode >= 400 && statusCode < 500) {
    const code =
      { 404: 'not_found', 413: 'limit_exceeded', 415: 'unsupported_media_type' }[statusCode] ??
      'invalid_request';
    return document(statusCode, code, message);
  }
  if ((error as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE')
    return document(400, 'invalid_request', 'The client closed the connection.');
  if (isDatabaseDown(error))
    return document(
      503,
      'database_unavailable',
      isDiskFull(error)
        ? "The database's disk has no room. Free some, or delete a model, and try again."
        : 'The database cannot be reached, or takes no writes. Try again shortly.',
    );
  if (isDiskFull(error))
    return document(
      503,
      'disk_full',
      "The server's temporary folder (TMPDIR) has no room. Try again later, or send less.",
    );
  return document(
    500,
    'internal_error',
    "Something failed that should not have; the server's log has the details.",
  );
}
