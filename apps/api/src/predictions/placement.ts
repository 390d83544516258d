import type { Model, Row } from '@hedgeset/public';
import { kindOf } from '@hedgeset/kinds';
import type { RequestLane } from '../compute/compute.service';

const FEW_ROWS = 16;
/** Up to this many rows times classes, solving costs less than the trip to a thread. */
const MOST_SCORES_IN_PLACE = 8000;
/** Up to this many, it takes milliseconds. */
const MOST_QUICK_SCORES = 50_000;
/** The search for the best set within a limit grows with the limit. */
const MOST_QUICK_SIZE_LIMIT = 20;

/**
 * Where rows from a body that is not bulky are predicted. A few rows never wait behind a batch or a
 * solve, and those that are sure to be quick never wait behind those that only may be.
 */
export function placeFor(model: Model, rows: readonly Row[]): RequestLane | 'event loop' {
  if (rows.length > FEW_ROWS) return 'heavy';
  const file = model.toJSON();
  if ((file.abstention?.maxSize ?? 0) > MOST_QUICK_SIZE_LIMIT) return 'small';
  const cost = file.solver === 'auto' ? kindOf(file.space).solving?.costOfRow?.(file) : undefined;
  const scores = rows.length * (cost?.scores ?? Infinity);
  if (!(scores <= MOST_QUICK_SCORES)) return 'small';
  const isTrivial =
    !cost?.needsThread &&
    !file.method &&
    scores <= MOST_SCORES_IN_PLACE &&
    rows.every((row) => row?.scores !== undefined);
  return isTrivial ? 'event loop' : 'quick';
}
