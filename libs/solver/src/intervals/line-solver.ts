import type { Line } from '@hedgeset/dag';
import { ChainSolver } from '../baselines/chain-solver';
import { ExactSolver } from '../exact-solver';
import type { RowSolver, SetOptions } from '../row-solver';
import { ShapedSolver } from '../shaped-solver';
import { firstStepSatisfiedBy } from '../units';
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
  const byPiece = options.rule === 'price' ? piecesByPrice : piecesByMass;
  return new ShapedSolver(
    ({ kind }) => kind === 'pieces' && takesPieces,
    () => byPiece(new PieceOptimiser(line, options.maxNodes), options),
    () => new ExactSolver(new IntervalOptimiser(line, options.maxNodes), options),
  );
}

function piecesByPrice(optimiser: PieceOptimiser, options: SetOptions): ExactSolver {
  return new ExactSolver(optimiser, { ...options, rule: 'price' });
}

/** The smallest of the price rule's sets that reaches the mass. No set of its size has more. */
function piecesByMass(optimiser: PieceOptimiser, options: SetOptions): RowSolver {
  const solver = piecesByPrice(optimiser, options);
  return new ChainSolver(optimiser, (scores) => {
    solver.load(scores);
    const [anything, ...rest] = solver.pricePathFrom({ step: 0, selection: optimiser.anything() });
    const total = anything.selection.mass;
    return [
      anything,
      ...rest.map(({ selection }) => ({
        step: firstStepSatisfiedBy(selection.mass, total),
        selection,
      })),
    ];
  });
}
