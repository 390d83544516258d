import { kindOf } from '@hedgeset/kinds';
import { highsSolver } from '@hedgeset/solver';
import { isMissedAt } from '@hedgeset/walk';

export const labelGraph = (space) => kindOf(space).classSpace.graph();
export const createExactSolver = (space, options) => kindOf(space).classSpace.exactSolver(options);
export const createHighsSolver = (space, options, followsPath) =>
  highsSolver(labelGraph(space), options, followsPath);

/** Reads a row's scores as a solver takes them. */
export const scoreReader = (space, scoreType) => {
  const read = kindOf(space).reader(scoreType);
  return { read: (scores, indices) => read({ scores, indices }) };
};

/** The same path, but with "anything" at every step before `start`. */
export function startingAt(spans, start) {
  const later = spans.filter((step) => step > start);
  return isMissedAt(spans, start) ? [start, ...later] : later;
}
