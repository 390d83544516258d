import { classesOf, type LabelSpace } from '@hedgeset/dag';
import { InputError, quote, requireChoice, requireInteger } from '@hedgeset/errors';
import {
  climbingSolver,
  createExactSolver,
  createHighsSolver,
  greedyNestedSolver,
  loadHighs,
  nestedSolver,
  SCORE_METHODS,
  ScoreSolver,
  type RowSolver,
  type ScoreMethod,
} from '@hedgeset/solver';

export const METHODS = [...SCORE_METHODS, 'climb', 'nested', 'nested-greedy'] as const;
export type MethodName = (typeof METHODS)[number];

export interface MethodSettings {
  /** A flat method or a structured baseline, in place of a rule. */
  readonly method?: MethodName;
  /** The cost of a rank: 0.01 for RAPS and 0.2 for SAPS by default. */
  readonly penalty?: number;
  /** The ranks that RAPS does not charge for; 1 by default. */
  readonly freeRanks?: number;
  /** For whatever is drawn at random; 0 by default. */
  readonly seed?: number;
}

export interface Method {
  readonly name: MethodName;
  readonly penalty: number;
  readonly freeRanks: number;
  readonly seed: number;
}

const MOST_PENALTY = 10;
const MOST_LISTED_CLASSES = 1_000_000;

export function requireSeed(seed: unknown): number {
  return requireInteger('seed', seed ?? 0, 0, 2 ** 32 - 1);
}

export function isScoreMethod(name: string | undefined): name is ScoreMethod {
  return SCORE_METHODS.includes(name as ScoreMethod);
}

export function methodFor(settings: MethodSettings): Method | undefined {
  const name =
    settings.method === undefined ? undefined : requireChoice('method', settings.method, METHODS);
  if (!/raps|saps/.test(name ?? '') && (settings.penalty ?? settings.freeRanks) !== undefined) {
    throw new InputError('invalid_option', 'Only raps and saps take --penalty and --free-ranks.');
  }
  if (name === undefined) return undefined;
  const penalty: unknown = settings.penalty ?? (name === 'saps' ? 0.2 : 0.01);
  if (typeof penalty !== 'number' || !(penalty >= 0 && penalty <= MOST_PENALTY)) {
    throw new InputError(
      'invalid_option',
      `penalty is ${quote(penalty)}; use a number from 0 to ${MOST_PENALTY}.`,
    );
  }
  return {
    name,
    penalty,
    freeRanks: requireInteger('freeRanks', settings.freeRanks ?? 1, 0, MOST_LISTED_CLASSES),
    seed: requireSeed(settings.seed),
  };
}

export async function solverForMethod(
  method: Method,
  space: LabelSpace,
  maxNodes: number,
  allowEmpty: boolean,
): Promise<RowSolver> {
  const { name } = method;
  const classes = classesOf(space);
  if (classes.count > MOST_LISTED_CLASSES) {
    throw new InputError(
      'limit_exceeded',
      `${name} lists every class, and ${classes.count} are over the limit of ${MOST_LISTED_CLASSES}. Use a rule.`,
    );
  }
  if (isScoreMethod(name)) return new ScoreSolver(classes, { ...method, method: name, allowEmpty });
  if (name === 'climb') return climbingSolver(space);
  if (name === 'nested') return nestedSolver(await loadHighs(), space, maxNodes);
  const options = { rule: 'mass', maxNodes, allowEmpty } as const;
  return greedyNestedSolver(
    createExactSolver(space, options) ?? (await createHighsSolver(space, options, false)),
    space,
  );
}
