import { denseScores, loadHighs, Program, SetVariables } from '@hedgeset/solver';
import { mean, secondsOnce } from './measure';
import { labelGraph } from '../support/solvers';

export const TAU = 0.95;
/** A row that takes longer counts as this, which flatters HiGHS. */
const CAP_SECONDS = 20;

/** The mean time of the paper's program on HiGHS: one solve a row, with no tie-breaks. */
export async function meanHighsSeconds(space, rows, maxNodes) {
  const highs = await loadHighs();
  const graph = labelGraph(space);
  const seconds = [];
  for (const scores of rows) {
    const program = new Program();
    const set = new SetVariables(program, graph, maxNodes);
    set.requireMass(denseScores(scores, graph.leafCount), TAU);
    const taken = secondsOnce(() => program.minimise(highs, set.size, { seconds: CAP_SECONDS }));
    seconds.push(Math.min(taken, CAP_SECONDS));
  }
  return mean(seconds);
}
