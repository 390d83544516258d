import { quote } from '@hedgeset/errors';
import { Problem } from './problem';

/** A query's true or false. Anything else is refused, since "live=no" must not go live. */
export function queryFlag(name: string, value: unknown): boolean | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'string' && /^(?:true|false)$/i.test(value)) return /true/i.test(value);
  throw new Problem(
    400,
    'invalid_request',
    `The query's ${name} is ${quote(value)}; give true or false.`,
  );
}
