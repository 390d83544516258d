import { spaceFromJSON, type Space } from '@hedgeset/dag';
import { methodFor, type Method, type MethodSettings } from './method';
import { InputError, requireChoice, requireFlag, requireInteger } from '@hedgeset/errors';
import type { Rescaling } from '@hedgeset/label-shift';
import { MOST_NODES, RULES, SOLVERS, type Rule } from '@hedgeset/solver';
import { SCORE_TYPES, type ScoreType } from './rows/probabilities';

import type { CostModel } from './programs/cost-model';
import type { Smoothing } from './years/smoothing';

/** How rows are read and sets are chosen. */
export interface SetSettings extends MethodSettings {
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
  /** Takes the place of `rule`. */
  readonly method?: Method;
  readonly maxNodes: number | null;
  readonly allowEmpty: boolean;
  readonly scoreType: ScoreType;
  readonly solver: 'auto' | 'highs';
  /** For p-values: the last step at which each calibration row is covered, sorted; one list, or one a class. */
  readonly rankedSteps?: readonly (readonly number[])[];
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
  const method = methodFor(settings);
  const takesCap = method === undefined || method.name.startsWith('nested');
  if (
    method &&
    (space.kind === 'code' ||
      settings.rule !== undefined ||
      settings.solver === 'highs' ||
      (!takesCap && settings.maxNodes))
  ) {
    throw new InputError(
      'invalid_option',
      `The method ${method.name} is for classes, and takes no --rule${takesCap ? '' : ', --max-nodes'} or --solver.`,
    );
  }
  const maxNodes = settings.maxNodes ?? (isFlat || !takesCap ? null : DEFAULT_MAX_NODES);
  return {
    space,
    ...(method && { method }),
    rule: requireChoice('rule', settings.rule ?? 'price', RULES),
    maxNodes:
      maxNodes === null ? null : requireInteger('maxNodes', maxNodes, 1, isFlat ? 1e6 : MOST_NODES),
    allowEmpty: requireFlag('allowEmpty', settings.allowEmpty ?? false),
    scoreType: requireChoice('scoreType', settings.scoreType ?? 'probabilities', SCORE_TYPES),
    solver: requireChoice('solver', settings.solver ?? 'auto', SOLVERS),
  };
}
