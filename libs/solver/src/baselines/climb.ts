import { parentsOf, type LabelGraph, type Line } from '@hedgeset/dag';
import { GraphRow } from '../graph-row';
import { IntervalOptimiser } from '../intervals/interval-optimiser';
import type { PathPoint } from '../path';
import type { RowSolver, Selection } from '../row-solver';
import { firstStepSatisfiedBy } from '../units';
import { ChainSolver } from './chain-solver';

/** One node: the best leaf's lowest ancestor with enough mass. Of several parents, the smallest is climbed to. */
export function climbingSolver(graph: LabelGraph): RowSolver {
  const row = new GraphRow(graph);
  const parents = parentsOf(row.graph.children);
  const sizeOf = (node: number): number => row.leavesUnder(node).length;
  return new ChainSolver(row, (scores) => {
    row.load(scores);
    const climbed = [...row.bestLeaf().nodes];
    for (let above = parents[climbed[0]]; above.length > 0; above = parents[climbed.at(-1)!]) {
      climbed.push(above.reduce((best, parent) => (sizeOf(parent) < sizeOf(best) ? parent : best)));
    }
    return pathDown(climbed.map((node) => row.select([node])));
  });
}

/** An interval's two parents are equally large, so it grows towards the heavier side. */
export function climbingIntervals(line: Line): RowSolver {
  const row = new IntervalOptimiser(line, 1);
  return new ChainSolver(row, (scores) => {
    row.load(scores);
    const { size } = row.anything();
    const climbed = [row.bestLeaf()];
    for (
      let [from, to] = climbed[0].nodes;
      to - from < size;
      climbed.push(row.select([from, to]))
    ) {
      if (to === size || (from > 0 && row.massOf(from - 1) >= row.massOf(to))) from--;
      else to++;
    }
    return pathDown(climbed);
  });
}

function pathDown(climbed: Selection[]): PathPoint[] {
  const top = climbed[climbed.length - 1];
  const points = climbed
    .reverse()
    .map((selection) => ({ step: firstStepSatisfiedBy(selection.mass, top.mass), selection }));
  return [{ step: 0, selection: top }, ...points];
}
