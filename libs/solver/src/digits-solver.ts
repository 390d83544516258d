import { prefixGraph } from '@hedgeset/dag';
import { DagOptimiser, type DagBinding } from './dag/dag-optimiser';
import { DigitRankBinding } from './dag/digit-rank-binding';
import { graphBinding } from './dag/graph-binding';
import { ExactSolver } from './exact-solver';
import type { RowSolver, SetOptions } from './row-solver';
import { ShapedSolver } from './shaped-solver';
import { ReadableSolver } from './readable/readable-solver';

/** Sends rows scored by position to the small rank tree, and rows scored by number to the full tree. */
export function digitsSolver(length: number, options: SetOptions): RowSolver {
  if (options.rule === 'readable')
    return new ReadableSolver(10 ** length, options.maxNodes, (each) => digitsSolver(length, each));
  const on = (binding: DagBinding): RowSolver =>
    new ExactSolver(new DagOptimiser(binding, options.maxNodes), options);
  return new ShapedSolver(
    ({ kind }) => kind === 'positions',
    () => on(new DigitRankBinding(length, options.maxNodes)),
    () => on(graphBinding(prefixGraph(length))),
  );
}
