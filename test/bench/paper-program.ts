import { denseScores, loadHighs, Program, SetVariables } from '@hedgeset/solver';
import { median, secondsOnce } from './measure';
import { labelGraph } from '../support/solvers';

export const TAU = 0.95;
const CAP_SECONDS = 20;

/** The median time of the paper's program on HiGHS: one solve a row, with no tie-breaks. */
export async function medianHighsSeconds(space, rows, maxNodes) {
  const highs = await loadHighs();
  const graph = labelGraph(space);
  const seconds = [];
  for (const scores of rows) {
    const program = new Program();
    const set = new SetVariables(program, graph, maxNodes);
    set.requireMass(denseScores(scores, graph.leafCount), TAU);
    const taken = secondsOnce(() => program.minimise(highs, set.size, { seconds: CAP_SECONDS }));
    seconds.push(Math.min(taken, CAP_SECONDS));
    // Once most rows have hit the cap, the others cannot move the median.
    if (seconds.filter((s) => s === CAP_SECONDS).length > rows.length / 2) return CAP_SECONDS;
  }
  return median(seconds);
}
