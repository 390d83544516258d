import { kindOf } from '@hedgeset/kinds';
import { highsSolver } from '@hedgeset/solver';

export const labelGraph = (space) => kindOf(space).classSpace.graph();
export const createExactSolver = (space, options) => kindOf(space).classSpace.exactSolver(options);
export const createHighsSolver = (space, options, followsPath) =>
  highsSolver(labelGraph(space), options, followsPath);

/** Reads a row's scores as a solver takes them. */
export const scoreReader = (space, scoreType) => {
  const read = kindOf(space).reader(scoreType);
  return { read: (scores, indices) => read({ scores, indices }) };
};
