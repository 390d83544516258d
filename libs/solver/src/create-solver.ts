import type { CompiledDag, LabelGraph } from '@hedgeset/dag';
import { DagOptimiser } from './dag/dag-optimiser';
import { graphBinding } from './dag/graph-binding';
import { ExactSolver } from './exact-solver';
import { HighsOptimiser } from './highs/highs-optimiser';
import { HighsSolver } from './highs/highs-solver';
import { loadHighs } from './highs/program';
import type { RowSolver, SetOptions } from './row-solver';
import { ReadableSolver } from './readable/readable-solver';

export const SOLVERS = ['auto', 'highs'] as const;
export type SolverChoice = (typeof SOLVERS)[number];

/** Keeps a set's wordiness exact in a double, and the solvers' tables small. */
export const MOST_NODES = 64;

/** With few borrowing nodes, or few nodes to pick, branching stays cheap on any DAG. */
const BORROWERS_ALWAYS_SEARCHED = 64;
const NODES_ALWAYS_SEARCHED = 2;

/** The exact solver for a hierarchy, or nothing if it is too far from a tree. */
export function graphSolver(graph: LabelGraph, options: SetOptions): RowSolver | undefined {
  if (options.rule === 'readable') {
    const byPrice = (each: SetOptions): RowSolver => graphSolver(graph, each)!;
    return byPrice({ ...options, rule: 'price' }) && new ReadableSolver(graph.leafCount, options.maxNodes, byPrice);
  }
  const binding = graphBinding(graph);
  const optimiser = new DagOptimiser(binding, options.maxNodes);
  const isFast =
    options.rule === 'mass'
      ? optimiser.hasFrontier()
      : options.maxNodes <= NODES_ALWAYS_SEARCHED || isNearTree(binding.dag);
  return isFast ? new ExactSolver(optimiser, options) : undefined;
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

function isNearTree(dag: CompiledDag): boolean {
  const borrowers = dag.borrows.reduce((count, borrows) => count + borrows, 0);
  return borrowers <= Math.max(BORROWERS_ALWAYS_SEARCHED, (dag.nodeCount - dag.slotCount) / 2);
}
