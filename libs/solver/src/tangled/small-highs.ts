import type { CompiledDag } from '@hedgeset/dag';
import { Program, sumOf, type Highs, type Outcome, type Terms } from '../highs/program';
import type { SmallProgram } from './small-program';

/** HiGHS's tolerances are absolute, so a class's price is scaled to this. */
const SCALE = 1e3;
/** On that scale, sets this near in worth may tie. */
const NEAR_TIE = 1e-3;

/**
 * Sets among which is the best of a small program, as nearly as HiGHS can tell worths apart.
 *
 * A path takes the set found at one price for the set at its neighbours, so ties must go as in the
 * other searches. Each of their keys is minimised in turn, and then held.
 */
export function bestByHighs(
  highs: Highs,
  small: SmallProgram,
  dag: Pick<CompiledDag, 'size'>,
  budget: number,
  price: number,
): number[][] {
  const program = new Program();
  const picks = small.nodes.map(() => program.binary());
  program.atMost(sumOf(picks), budget);
  const covered = small.candidatesAbove.map((candidates, part) => {
    const isCovered = program.continuous(0, 1);
    const above = candidates.map((candidate) => picks[candidate]);
    program.implies(isCovered, ...above);
    if (small.worth[part] < 0) for (const pick of above) program.implies(pick, isCovered);
    return isCovered;
  });

  const found: number[][] = [];
  let picked: number[] = [];
  // Rounding can make HiGHS fail on a key that is held; the sets found so far then stand.
  const attempt = (key: Terms): Outcome => {
    try {
      return program.minimise(highs, key);
    } catch (error) {
      if (found.length === 0) throw error;
      return { status: 'infeasible' };
    }
  };
  const settle = (key: Terms, slack = 0.5): void => {
    const outcome = attempt(key);
    if (outcome.status !== 'optimal') return;
    const { values } = outcome;
    picked = [...picks.keys()].filter((candidate) => values[picks[candidate]] > 0.5);
    found.push(picked.map((candidate) => small.nodes[candidate]));
    const least = key.reduce((sum, [variable, factor]) => sum + factor * values[variable], 0);
    program.atMost(key, least + slack);
  };
  settle(
    covered.map((each, part) => [each, (-SCALE * small.worth[part]) / price]),
    NEAR_TIE,
  );
  if (found.length === 0) throw new Error('HiGHS found no set, although none would do.');
  settle(covered.map((each, part) => [each, -small.size[part]]));
  settle(sumOf(picks));
  settle(picks.map((pick, candidate) => [pick, dag.size[small.nodes[candidate]]]));
  for (let place = 0; place < picked.length; place++) {
    // The earliest pick after those that are settled.
    const first = place === 0 ? 0 : picked[place - 1] + 1;
    const isNext = picks.slice(first).map((pick) => {
      const next = program.continuous(0, 1);
      program.implies(next, pick);
      return next;
    });
    program.atLeast(sumOf(isNext), 1);
    settle(isNext.map((next, i) => [next, i]));
    program.atLeast(sumOf([picks[picked[place]]]), 1);
  }
  return found;
}
