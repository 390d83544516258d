import {
  crossingPrice,
  missedSpansOn,
  strictlyBetween,
  tracePathBack,
  type PathPoint,
} from '../path';
import type { RowSolver, Selection } from '../row-solver';
import { LAST_STEP } from '../units';

/** Each node past the first costs a reader as much as a set that is 35% larger does. */
export const COST_OF_A_NODE = 0.3;

/** The readable rule takes the greatest `mass - step * cost`. */
export function readingCost(size: number, nodes: number): number {
  return Math.log(size) + COST_OF_A_NODE * (nodes - 1);
}

interface Rated {
  readonly mass: number;
  readonly cost: number;
}

/** Ties go to the dearer set. Taking differences first makes the winner change at just one step. */
export function readsBetter(set: Rated, other: Rated, step: number): boolean {
  const dearer = set.cost - other.cost;
  return (set.mass - other.mass - step * dearer || dearer) > 0;
}

/** More nodes than this cost more than "anything" does. */
export function mostNodesWorthReading(classes: number, maxNodes: number): number {
  let nodes = 1;
  while (nodes < maxNodes && readingCost(nodes + 1, nodes + 1) < readingCost(classes, 1)) nodes++;
  return nodes;
}

/** A set as the path sees it: with its cost in place of its size, the rule is the price rule. */
interface Costed extends Selection {
  readonly set: Selection;
}

/** `missedSpans` for a solver of the readable rule. `labelMass` is a lower bound on the mass of one of the columns. */
export function readableSpans(
  solver: Pick<RowSolver, 'solve' | 'covers' | 'explain'>,
  columns: readonly number[],
  labelMass: number,
  from: number,
): number[] {
  if (columns.length === 0) return [1];
  const pointAt = (step: number): PathPoint => {
    const set = solver.solve(step);
    const size = readingCost(set.size, solver.explain(set).length);
    return { step, selection: { nodes: set.nodes, mass: set.mass, size, set } as Costed };
  };
  const first = pointAt(0);
  const path = tracePathBack(
    first,
    pointAt(LAST_STEP),
    (left, right) => {
      const crossing = crossingPrice(left.selection, right.selection);
      return pointAt(strictlyBetween(Math.max(crossing, from), left, right));
    },
    // At an earlier step a set has no less mass, so it cannot leave out more than this one does.
    (_, right) => right.step <= from || first.selection.mass - right.selection.mass < labelMass,
  );
  return missedSpansOn(path, (costed) =>
    columns.some((column) => solver.covers((costed as Costed).set, column)),
  );
}
