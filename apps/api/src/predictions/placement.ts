import type { Model, Row } from '@hedgeset/core';
import type { RequestLane } from '../compute/compute.service';

const FEW_ROWS = 16;
const FEW_NODES = 8;
/** Up to this many rows times classes, solving costs less than the trip to a thread. */
const MOST_SCORES_IN_PLACE = 8000;
/** Up to this many, it takes milliseconds. */
const MOST_QUICK_SCORES = 50_000;

/**
 * Where rows from a body that is not bulky are predicted. A few rows never wait behind a batch or a
 * solve, and those that are sure to be quick never wait behind those that only may be.
 */
export function placeFor(model: Model, rows: readonly Row[]): RequestLane | 'event loop' {
  if (rows.length > FEW_ROWS) return 'heavy';
  const { scoresARow, needsThread } = costOfRow(model);
  const scores = rows.length * scoresARow;
  if (!(scores <= MOST_QUICK_SCORES)) return 'small';
  const isTrivial =
    !needsThread &&
    scores <= MOST_SCORES_IN_PLACE &&
    rows.every((row) => row?.scores !== undefined);
  return isTrivial ? 'event loop' : 'quick';
}

/** All that the service knows of what each kind of space costs. Infinite where a row can take any time. */
function costOfRow(model: Model): { scoresARow: number; needsThread: boolean } {
  const { space, rule, solver, maxNodes, method } = model.toJSON();
  const isBounded = space.kind === 'flat' || (rule === 'price' && maxNodes! <= FEW_NODES);
  if (solver !== 'auto' || space.kind === 'code' || !isBounded)
    return { scoresARow: Infinity, needsThread: true };
  if (space.kind === 'digits')
    return { scoresARow: MOST_QUICK_SCORES / FEW_ROWS, needsThread: true };
  const scoresARow = space.kind === 'years' ? space.to - space.from + 1 : space.leaves!.length;
  return { scoresARow, needsThread: Boolean(method) };
}
