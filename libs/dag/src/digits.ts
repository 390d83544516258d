import { requireInteger } from '@hedgeset/errors';
import type { NodeIdentity } from './space';

export interface DigitsSpace {
  readonly kind: 'digits';
  readonly length: number;
}

const MOST_DIGITS = 9;

/** Numbers of `length` digits. A node is a prefix: "40?" covers 400 to 409. */
export function digits(length: number): DigitsSpace {
  requireInteger('The number of digits', length, 1, MOST_DIGITS);
  return Object.freeze({ kind: 'digits', length });
}

/** The node whose first `known` digits spell `prefix`. */
export function digitsNode(space: DigitsSpace, prefix: number, known: number): NodeIdentity {
  const span = 10 ** (space.length - known);
  const id = (known === 0 ? '' : String(prefix).padStart(known, '0')).padEnd(space.length, '?');
  return { id, name: id, from: prefix * span, to: (prefix + 1) * span - 1 };
}
