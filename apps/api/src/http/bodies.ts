import { InputError } from '@hedgeset/errors';
import { withExactIds } from '@hedgeset/formats';
import type { FastifyRequest } from 'fastify';
import type { Limits } from '../settings';
import { overLimit, overSetting, Problem } from './problem';

export const NDJSON = 'application/x-ndjson';
export const NPY = 'application/x-npy';

export function mediaTypeOf({ headers }: FastifyRequest): string | undefined {
  return headers['content-type']?.split(';')[0].trim().toLowerCase();
}

/** For a Content-Type or an Accept header. */
export function isNpy(header = ''): boolean {
  return header.toLowerCase().includes(NPY);
}

/** Far above any row or reply, and far below what would overflow a stack on the way to a thread. */
const DEEPEST_JSON = 64;

/** Plain JSON.parse, for which "__proto__" is an ordinary key. */
export function parseBody(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(withExactIds(text.startsWith('\uFEFF') ? text.slice(1) : text));
  } catch (error) {
    throw new Problem(
      400,
      'invalid_json',
      `The body is not valid JSON (${(error as Error).message}).`,
    );
  }
  refuseDeepNesting(value);
  return value;
}

export function refuseDeepNesting(value: unknown, depth = 1): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  if (depth > DEEPEST_JSON) throw overLimit('The nesting of the JSON', DEEPEST_JSON);
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    if (typeof item === 'object') refuseDeepNesting(item, depth + 1);
  }
}

/** Passes chunks on until their total, kept in `tally` across the files of a request, passes the limit on uploads. */
export async function* capped(
  chunks: AsyncIterable<Buffer>,
  limits: Limits,
  tally = { bytes: 0 },
): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of chunks) {
      tally.bytes += chunk.length;
      if (tally.bytes > limits.uploadBytes)
        throw overSetting('The size of the upload in bytes', limits, 'uploadBytes');
      yield chunk;
    }
  } catch (error) {
    throw brokenUpload(error);
  }
}

export function brokenUpload(error: unknown): Error {
  if (error instanceof InputError || (error as { statusCode?: number }).statusCode === 413)
    return error as Error;
  return new Problem(
    400,
    'invalid_request',
    `The upload is malformed or was cut off (${(error as Error).message}).`,
  );
}
