import type { NodeIdentity } from '@hedgeset/dag';
import { InputError, requireInteger } from '@hedgeset/errors';

export interface YearsSpace {
  readonly kind: 'years';
  readonly from: number;
  readonly to: number;
}

const FURTHEST_YEAR = 9999;

/** The years `from` to `to`, both included. A node is an interval. -44 is 44 BC. */
export function years(from: number, to: number): YearsSpace {
  requireInteger('The first year', from, -FURTHEST_YEAR, FURTHEST_YEAR);
  requireInteger('The last year', to, -FURTHEST_YEAR, FURTHEST_YEAR);
  if (from > to) {
    throw new InputError('invalid_space', `The years run from ${from} back to ${to}; swap them.`);
  }
  return Object.freeze({ kind: 'years', from, to });
}

/** The interval from one score column to another. */
export function yearsNode(space: YearsSpace, first: number, last: number): NodeIdentity {
  const from = space.from + first;
  const to = space.from + last;
  return from === to
    ? { id: String(from), name: yearName(from), from, to }
    : { id: `${from}..${to}`, name: `${yearName(from)}–${yearName(to)}`, from, to };
}

function yearName(year: number): string {
  return year < 0 ? `${-year} BC` : String(year);
}
