import { spaceFromJSON, type Space } from '@hedgeset/dag';
import { requireChoice, requireFlag, requireInteger } from '@hedgeset/errors';
import type { Rescaling } from '@hedgeset/label-shift';
import { MOST_NODES, RULES, SOLVERS, type Rule } from '@hedgeset/solver';
import { SCORE_TYPES, type ScoreType } from './rows/probabilities';

import type { CostModel } from './programs/cost-model';
import type { Smoothing } from './years/smoothing';

/** How rows are read and sets are chosen. */
export interface SetSettings {
  /** Flat by default, with its classes taken from the rows. */
  readonly space?: Space;
  /** "price" by default. */
  readonly rule?: Rule;
  /** The most nodes in a set: 4 by default, and no cap for a flat space. */
  readonly maxNodes?: number | null;
  readonly allowEmpty?: boolean;
  /** "probabilities" by default. */
  readonly scoreType?: ScoreType;
  /** "highs" forces the integer program where a fast exact solver would do. */
  readonly solver?: 'auto' | 'highs';
}

/** Everything but the threshold that decides a row's set. Plain JSON, so threads can share it. */
export interface Recipe {
  readonly space: Space;
  readonly rule: Rule;
  readonly maxNodes: number | null;
  readonly allowEmpty: boolean;
  readonly scoreType: ScoreType;
  readonly solver: 'auto' | 'highs';
  readonly smoothing?: Smoothing;
  readonly costModel?: CostModel;
  /** Applied to the scores before a set is chosen. */
  readonly rescaling?: Rescaling;
}

const DEFAULT_MAX_NODES = 4;

/** Checks the settings and fills in their defaults. */
export function recipeFor(settings: SetSettings): Recipe {
  const space = spaceFromJSON(settings.space ?? { kind: 'flat' });
  const isFlat = space.kind === 'flat';
  const maxNodes = settings.maxNodes ?? (isFlat ? null : DEFAULT_MAX_NODES);
  return {
    space,
    rule: requireChoice('rule', settings.rule ?? 'price', RULES),
    maxNodes:
      maxNodes === null ? null : requireInteger('maxNodes', maxNodes, 1, isFlat ? 1e6 : MOST_NODES),
    allowEmpty: requireFlag('allowEmpty', settings.allowEmpty ?? false),
    scoreType: requireChoice('scoreType', settings.scoreType ?? 'probabilities', SCORE_TYPES),
    solver: requireChoice('solver', settings.solver ?? 'auto', SOLVERS),
  };
}

export function requireSeed(seed: unknown): number {
  return requireInteger('seed', seed ?? 0, 0, 2 ** 32 - 1);
}
