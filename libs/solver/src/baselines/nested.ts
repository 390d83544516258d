import type { LabelGraph } from '@hedgeset/dag';
import { GraphRow } from '../graph-row';
import { Program, type Highs } from '../highs/program';
import { SetVariables } from '../highs/set-program';
import { denseScores } from '../row-scores';
import type { RowSolver, Selection } from '../row-solver';
import { stepAt, toUnits, UNIT } from '../units';
import { ChainSolver } from './chain-solver';

/** The masses that the nested sets must reach, from the largest set down. */
const NESTED_GRID = [0.999, 0.99, 0.95, 0.9, 0.85, 0.8, 0.7, 0.5];

/** Lifts small probabilities above HiGHS's tolerances. */
const SCALE = 1e4;

/**
 * Khakhar, Mell and Bastani's nested sets on any DAG: one copy of the set program for each mass on
 * the grid, each set inside the one before, with the least total size.
 */
export function nestedSolver(highs: Highs, graph: LabelGraph, maxNodes: number): RowSolver {
  const row = new GraphRow(graph);
  return new ChainSolver(row, (scores) => {
    row.load(scores);
    const program = new Program();
    const weights = row.masses.map((mass) => (SCALE * mass) / UNIT);
    const sets = NESTED_GRID.map(() => new SetVariables(program, row.graph, maxNodes));
    sets.forEach((set, level) => {
      set.requireMass(weights, SCALE * NESTED_GRID[level]);
      for (let leaf = 0; level > 0 && leaf < row.graph.leafCount; leaf++)
        program.implies(set.beta[leaf], sets[level - 1].beta[leaf]);
    });
    const outcome = program.minimise(
      highs,
      sets.flatMap(({ size }) => size),
    );
    if (outcome.status !== 'optimal')
      throw new Error('HiGHS found no nested sets, although "anything" would do.');
    const points = sets.map((set, level) => ({
      step: stepAt('mass', NESTED_GRID[level]),
      selection: row.select(set.chosenNodes(outcome.values)),
    }));
    return [{ step: 0, selection: row.anything() }, ...points];
  });
}

/** An approximation of `nestedSolver`: from the smallest set up, each is the mass rule's best that holds the last. */
export function greedyNestedSolver(massRule: RowSolver, count: number): RowSolver {
  return new ChainSolver(massRule, (scores) => {
    const values = denseScores(scores, count);
    const sets: Selection[] = [];
    let held = new Float64Array(count);
    for (const tau of NESTED_GRID.toReversed()) {
      const last = sets[0] ?? { size: 0, mass: 0 };
      if (last.mass >= toUnits(tau)) {
        sets.unshift(sets[0]);
        continue;
      }
      // A whole extra unit of mass on each class that is held makes it impossible to leave out.
      massRule.load({
        kind: 'dense',
        values: values.map((p, column) => (p + held[column]) / (last.size + 1)),
      });
      const found = massRule.solve(stepAt('mass', (tau + last.size) / (last.size + 1)));
      held = held.map((_, column) => Number(massRule.covers(found, column)));
      sets.unshift({
        ...found,
        mass: values.reduce((sum, p, column) => sum + held[column] * toUnits(p), 0),
      });
    }
    massRule.load({ kind: 'dense', values });
    return [
      { step: 0, selection: massRule.solve(0) },
      ...sets.map((selection, level) => ({ step: stepAt('mass', NESTED_GRID[level]), selection })),
    ];
  });
}
