import { dagOf, type LabelGraph } from '@hedgeset/dag';
import { DagOptimiser } from './dag/dag-optimiser';
import { graphBinding } from './dag/graph-binding';
import { ExactSolver } from './exact-solver';
import { HighsOptimiser } from './highs/highs-optimiser';
import { HighsSolver } from './highs/highs-solver';
import { loadHighs, type Highs } from './highs/program';
import { MassByPrice } from './mass-by-price';
import type { RowSolver, SetOptions } from './row-solver';
import { ReadableSolver } from './readable/readable-solver';

export const SOLVERS = ['auto', 'highs'] as const;
export type SolverChoice = (typeof SOLVERS)[number];

/** Keeps a set's wordiness exact in a double, and the solvers' tables small. */
export const MOST_NODES = 64;

/** With few borrowing nodes, or few nodes to pick, branching alone is enough on any DAG. */
const BORROWERS_ALWAYS_SEARCHED = 64;
const NODES_ALWAYS_SEARCHED = 2;

/** @internal The solver for any hierarchy. `highs` takes the few rows that its own searches find too hard. */
export function graphSolver(graph: LabelGraph, options: SetOptions, highs?: Highs): RowSolver {
  const { rule, maxNodes, massByPrice } = options;
  if (rule === 'readable')
    return new ReadableSolver(graph.leafCount, maxNodes, (each) => graphSolver(graph, each, highs));
  const optimiser = new DagOptimiser(graphBinding(graph), maxNodes, highs);
  return rule === 'mass' && (massByPrice || !optimiser.hasFrontier())
    ? new MassByPrice(optimiser, options)
    : new ExactSolver(optimiser, options);
}

/** @internal HiGHS is a large download, so it is held ready only for a hierarchy that may need it. */
export function highsIfTangled(graph: LabelGraph, maxNodes: number): Promise<Highs> | undefined {
  const { borrows, nodeCount, slotCount } = dagOf(graph);
  const borrowers = borrows.reduce((count, each) => count + each, 0);
  const isNearTree = borrowers <= Math.max(BORROWERS_ALWAYS_SEARCHED, (nodeCount - slotCount) / 2);
  return isNearTree || maxNodes <= NODES_ALWAYS_SEARCHED ? undefined : loadHighs();
}

/** `followsPath` must be true for any solver that is calibrated; see `HighsSolver`. */
export async function highsSolver(
  graph: LabelGraph,
  options: SetOptions,
  followsPath: boolean,
): Promise<RowSolver> {
  const highs = await loadHighs();
  const solverFor = (each: SetOptions): RowSolver =>
    new HighsSolver(new HighsOptimiser(highs, graph, each), each, followsPath);
  return options.rule === 'readable'
    ? new ReadableSolver(graph.leafCount, options.maxNodes, solverFor)
    : solverFor(options);
}
