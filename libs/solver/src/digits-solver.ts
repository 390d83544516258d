import { prefixGraph } from '@hedgeset/dag';
import { DagOptimiser, type DagBinding } from './dag/dag-optimiser';
import { DigitRankBinding } from './dag/digit-rank-binding';
import { graphBinding } from './dag/graph-binding';
import { ExactSolver } from './exact-solver';
import type { RowSolver, SetOptions } from './row-solver';
import { ShapedSolver } from './shaped-solver';
import { ReadableSolver } from './readable/readable-solver';
import { mostNodesWorthReading } from './readable/reading-cost';

export function digitsSolver(length: number, options: SetOptions): RowSolver {
  if (options.rule !== 'readable') return solverWithRanks(length, options, options.maxNodes);
  // Masses are rounded on the rank tree, so all budgets need the same tree to break ties alike.
  const ranks = mostNodesWorthReading(10 ** length, options.maxNodes);
  return new ReadableSolver(10 ** length, ranks, (each) => solverWithRanks(length, each, ranks));
}

/** Sends rows scored by position to the small rank tree, and rows scored by number to the full tree. */
function solverWithRanks(length: number, options: SetOptions, ranks: number): RowSolver {
  const on = (binding: DagBinding): RowSolver =>
    new ExactSolver(new DagOptimiser(binding, options.maxNodes), options);
  return new ShapedSolver(
    ({ kind }) => kind === 'positions',
    () => on(new DigitRankBinding(length, ranks)),
    () => on(graphBinding(prefixGraph(length))),
  );
}
