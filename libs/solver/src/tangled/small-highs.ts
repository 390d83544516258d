import { Program, sumOf, type Highs } from '../highs/program';
import type { SmallProgram } from './small-program';

/** HiGHS's tolerances are absolute, so a class's price is scaled to this. */
const SCALE = 1e3;

/** The best nodes of a small program, as nearly as HiGHS can tell. Of equal worth, it prefers more classes, and then fewer nodes. */
export function bestByHighs(
  highs: Highs,
  small: SmallProgram,
  budget: number,
  price: number,
): number[] {
  const program = new Program();
  const picks = small.nodes.map(() => program.binary());
  program.atMost(sumOf(picks), budget);
  const parts = small.candidatesAbove.map((candidates, part) => {
    const covered = program.continuous(0, 1);
    const above = candidates.map((candidate) => picks[candidate]);
    if (small.worth[part] >= 0) program.implies(covered, ...above);
    else for (const pick of above) program.implies(pick, covered);
    // Half a unit off the price settles ties for the larger set.
    return [covered, (-SCALE * (small.worth[part] + small.size[part] / 2)) / price] as const;
  });
  const outcome = program.minimise(highs, [
    ...parts,
    ...picks.map((pick) => [pick, 1e-5] as const),
  ]);
  if (outcome.status !== 'optimal') throw new Error('HiGHS found no set, although none would do.');
  return small.nodes.filter((_, candidate) => outcome.values[picks[candidate]] > 0.5);
}
