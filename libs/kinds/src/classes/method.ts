import type { Classes } from '@hedgeset/dag';
import { InputError } from '@hedgeset/errors';
import {
  climbingSolver,
  greedyNestedSolver,
  highsSolver,
  loadHighs,
  nestedSolver,
  ScoreSolver,
  type RowSolver,
  type SetOptions,
} from '@hedgeset/solver';
import type { ClassSpace } from '../kind';
import { isScoreMethod, type Method } from '../recipe';

export const MOST_LISTED_CLASSES = 1_000_000;

export async function solverForMethod(
  method: Method,
  classes: Classes,
  space: ClassSpace,
  { maxNodes: cap, allowEmpty }: SetOptions,
): Promise<RowSolver> {
  const { name } = method;
  if (classes.count > MOST_LISTED_CLASSES) {
    throw new InputError(
      'limit_exceeded',
      `${name} lists every class, and ${classes.count} are over the limit of ${MOST_LISTED_CLASSES}. Use a rule.`,
    );
  }
  if (isScoreMethod(name)) return new ScoreSolver(classes, { ...method, method: name, allowEmpty });
  if (name === 'climb') return space.climber?.() ?? climbingSolver(space.graph());
  const maxNodes = Math.min(cap, classes.count);
  if (name === 'nested') return nestedSolver(await loadHighs(), space.graph(), maxNodes);
  const options = { rule: 'mass', maxNodes, allowEmpty } as const;
  // Stored models of a tangled hierarchy rest on the exact mass rule, which only HiGHS has there.
  const fast = space.exactSolver(options);
  const exact = fast.isMassByPrice ? await highsSolver(space.graph(), options, false) : fast;
  return greedyNestedSolver(exact, classes.count);
}
