import { crossingPrice } from './path';
import type { RowSolver, Selection } from './row-solver';
import { LAST_STEP } from './units';

/**
 * A loaded row's best set of at most `mostSize` classes, less what adds under `negligible` units of
 * mass in all. The solver follows the price rule, and gives no empty set. Where even its
 * smallest set is too large, that is what it gives.
 */
export function setWithin(solver: RowSolver, mostSize: number, negligible: number): Selection {
  const price = Math.max(1, Math.floor(negligible / mostSize));
  const unlimited = solver.solve(price);
  const best =
    unlimited.size <= mostSize ? unlimited : bestThatFits(solver, unlimited, mostSize, price);
  if (best.size === 1) return best;
  // A generous limit makes classes cheap, and a sure row would still collect a few.
  const lean = solver.solve(Math.max(price, Math.floor(negligible / 2)));
  return lean.size < best.size && best.mass - lean.mass < negligible ? lean : best;
}

/** The path may jump over the best set, but what it gives is a bound that prunes the search. */
function bestThatFits(
  solver: RowSolver,
  tooLarge: Selection,
  mostSize: number,
  price: number,
): Selection {
  const known =
    mostSize === 1 ? solver.solve(LAST_STEP) : largestOnPath(solver, tooLarge, mostSize);
  if (known.size >= mostSize) return known;
  return solver.bestWithin?.(mostSize, price, known.mass) ?? known;
}

/** The largest set within the size that is the best at some price. */
function largestOnPath(solver: RowSolver, tooLarge: Selection, mostSize: number): Selection {
  for (let fits = solver.solve(LAST_STEP); ;) {
    const between = solver.solve(Math.max(1, crossingPrice(tooLarge, fits)));
    if (between.size <= fits.size || between.size >= tooLarge.size) return fits;
    if (between.size <= mostSize) fits = between;
    else tooLarge = between;
  }
}
