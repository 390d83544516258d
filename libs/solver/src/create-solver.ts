import { labelGraph, type CompiledDag, type LabelSpace } from '@hedgeset/dag';
import { DagOptimiser } from './dag/dag-optimiser';
import { graphBinding } from './dag/graph-binding';
import { DigitsSolver } from './digits-solver';
import { ExactSolver } from './exact-solver';
import { FlatSolver } from './flat-solver';
import { HighsOptimiser } from './highs/highs-optimiser';
import { HighsSolver } from './highs/highs-solver';
import { loadHighs } from './highs/program';
import { IntervalOptimiser } from './intervals/interval-optimiser';
import type { RowSolver, SetOptions } from './row-solver';

export const SOLVERS = ['auto', 'highs'] as const;
export type SolverChoice = (typeof SOLVERS)[number];

/** Keeps a set's wordiness exact in a double, and the solvers' tables small. */
export const MOST_NODES = 64;

/** With few borrowing nodes, or few nodes to pick, branching stays cheap on any DAG. */
const BORROWERS_ALWAYS_SEARCHED = 64;
const NODES_ALWAYS_SEARCHED = 2;

/** The exact solver for a space, or nothing if the space is too far from a tree. */
export function createExactSolver(space: LabelSpace, options: SetOptions): RowSolver | undefined {
  switch (space.kind) {
    case 'flat':
      return new FlatSolver(space.leaves ?? [], options);
    case 'digits':
      return new DigitsSolver(space, options);
    case 'years':
      return new ExactSolver(new IntervalOptimiser(space, options.maxNodes), options);
    case 'hierarchy': {
      const binding = graphBinding(labelGraph(space));
      const optimiser = new DagOptimiser(binding, options.maxNodes);
      const isFast =
        options.rule === 'mass'
          ? optimiser.hasFrontier()
          : options.maxNodes <= NODES_ALWAYS_SEARCHED || isNearTree(binding.dag);
      return isFast ? new ExactSolver(optimiser, options) : undefined;
    }
  }
}

/** `followsPath` must be true for any solver that is calibrated; see `HighsSolver`. */
export async function createHighsSolver(
  space: LabelSpace,
  options: SetOptions,
  followsPath: boolean,
): Promise<RowSolver> {
  const optimiser = new HighsOptimiser(await loadHighs(), labelGraph(space), options);
  return new HighsSolver(optimiser, options, followsPath);
}

function isNearTree(dag: CompiledDag): boolean {
  const borrowers = dag.borrows.reduce((count, borrows) => count + borrows, 0);
  return borrowers <= Math.max(BORROWERS_ALWAYS_SEARCHED, (dag.nodeCount - dag.slotCount) / 2);
}
