import type { Line } from '@hedgeset/dag';
import { ExactSolver } from '../exact-solver';
import { MassByPrice } from '../mass-by-price';
import type { RowSolver, SetOptions } from '../row-solver';
import { ShapedSolver } from '../shaped-solver';
import { IntervalOptimiser } from './interval-optimiser';
import { PieceOptimiser } from './piece-optimiser';
import { ReadableSolver } from '../readable/readable-solver';

/** Up to this many columns, the mass rule searches every set. */
const MOST_COLUMNS_SEARCHED = 2000;

/** Intervals on a line. A row of pieces is solved piece by piece, and any other column by column. */
export function intervalSolver(line: Line, options: SetOptions): RowSolver {
  if (options.rule === 'readable')
    return new ReadableSolver(line.count, options.maxNodes, (each) => intervalSolver(line, each));
  const takesPieces = options.rule === 'price' || line.count > MOST_COLUMNS_SEARCHED;
  const ByPiece = options.rule === 'price' ? ExactSolver : MassByPrice;
  return new ShapedSolver(
    ({ kind }) => kind === 'pieces' && takesPieces,
    () => new ByPiece(new PieceOptimiser(line, options.maxNodes), options),
    () => new ExactSolver(new IntervalOptimiser(line, options.maxNodes), options),
  );
}
