import type { Extent, LoadedRow, Selection } from './row-solver';

/** The set at a step. On a path, it holds until the next point. */
export interface PathPoint {
  readonly step: number;
  readonly selection: Selection;
}

/** Solves at a step strictly between two points whose sets differ. */
export type Probe = (left: PathPoint, right: PathPoint) => PathPoint;

/** A set that is optimal at two steps is optimal between them. */
export function hasRoomBetween(left: PathPoint, right: PathPoint): boolean {
  return right.step > left.step + 1 && left.selection.size > right.selection.size;
}

/** Every breakpoint between two points, by splitting each gap until none can hide another set. */
export function tracePath(first: PathPoint, last: PathPoint, probe: Probe): PathPoint[] {
  const path = [first];
  const ahead = [last];
  while (ahead.length > 0) {
    const left = path[path.length - 1];
    const right = ahead[ahead.length - 1];
    if (hasRoomBetween(left, right)) ahead.push(probe(left, right));
    else path.push(ahead.pop()!);
  }
  return path;
}

/** As `tracePath`, but from the last point back, and without the breakpoints in gaps that `needNoLook`. */
export function tracePathBack(
  first: PathPoint,
  last: PathPoint,
  probe: Probe,
  needNoLook: (left: PathPoint, right: PathPoint) => boolean,
): PathPoint[] {
  const path = [last];
  const behind = [first];
  while (behind.length > 0) {
    const left = behind[behind.length - 1];
    const right = path[path.length - 1];
    if (hasRoomBetween(left, right) && !needNoLook(left, right)) behind.push(probe(left, right));
    else path.push(behind.pop()!);
  }
  return path.reverse();
}

/** The set that `tracePath` gives at one step, from the same probes on the way down to it. */
export function descendPath(
  first: PathPoint,
  last: PathPoint,
  probe: Probe,
  step: number,
): Selection {
  if (step >= last.step) return last.selection;
  let [left, right] = [first, last];
  while (hasRoomBetween(left, right)) {
    const middle = probe(left, right);
    if (middle.step <= step) left = middle;
    else right = middle;
  }
  return left.selection;
}

/** The last whole price at which the larger set is still as good as the smaller. */
export function crossingPrice(larger: Extent, smaller: Extent): number {
  return Math.floor((larger.mass - smaller.mass) / (larger.size - smaller.size));
}

export function strictlyBetween(step: number, left: PathPoint, right: PathPoint): number {
  return Math.min(Math.max(step, left.step + 1), right.step - 1);
}

/** The truth counts as covered before the path's first point. */
export function missedSpansOn(
  path: readonly PathPoint[],
  covers: (selection: Selection) => boolean,
): number[] {
  const spans: number[] = [];
  for (const { step, selection } of path) {
    if (!covers(selection) !== (spans.length % 2 === 1)) spans.push(step);
  }
  return spans;
}

export function coversAny(
  row: LoadedRow,
  columns: readonly number[],
): (selection: Selection) => boolean {
  return (selection) => columns.some((column) => row.covers(selection, column));
}

export function worthAt(price: number, { mass, size }: Extent): number {
  return mass - price * size;
}

/** The greatest `mass - price * size`. Ties go to the later set. */
export function bestOf(selections: readonly Selection[], price: number): Selection {
  return selections.reduce((best, next) =>
    worthAt(price, next) >= worthAt(price, best) ? next : best,
  );
}
