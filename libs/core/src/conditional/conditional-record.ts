import { classesOf } from '@hedgeset/dag';
import {
  InputError,
  isRecord,
  quote,
  quoteSome,
  requireChoice,
  requireInteger,
} from '@hedgeset/errors';
import type { Step } from '../engine';
import { requireNumbers } from '../fitted-fields';
import { isScoreMethod } from '../method';
import type { Recipe } from '../recipe';
import type { Input } from '../rows/examples';
import { stepOf } from '../threshold';
import { groupOf } from './conditional-plan';
import { CONDITIONS, type Condition } from './strata';

/** What a model records when it has more than one threshold. */
export interface ConditionalRecord {
  readonly by: Condition;
  /** By class, or by entry of `groups`. */
  readonly thresholds: readonly number[];
  /** How many rows each threshold rests on. */
  readonly rows: readonly number[];
  readonly groups?: readonly string[];
  /** Each class's cluster. */
  readonly clusters?: readonly number[];
}

/** A step for every row, or one for each group. */
export type Steps = Step | { readonly byGroup: ReadonlyMap<string, number> };

export function stepsOf(
  recipe: Recipe,
  threshold: number,
  conditional: ConditionalRecord | undefined,
): Steps {
  if (conditional === undefined) return stepOf(recipe, threshold);
  const steps = conditional.thresholds.map((each) => stepOf(recipe, each));
  return conditional.groups
    ? { byGroup: new Map(conditional.groups.map((group, i) => [group, steps[i]])) }
    : steps;
}

export function stepForRow(steps: Steps, input: Input): Step {
  if (typeof steps === 'number' || !('byGroup' in steps)) return steps;
  const step = steps.byGroup.get(groupOf(input));
  if (step !== undefined) return step;
  throw new InputError(
    'invalid_scores',
    `The row with id ${quote(input.id)} is in the group ${quote(input.group)}, but the model has only ${quoteSome([...steps.byGroup.keys()])}. Calibrate with rows of that group.`,
  );
}

export function checkConditional(json: unknown, recipe: Recipe): ConditionalRecord {
  const fields = isRecord(json) ? json : {};
  const by = requireChoice('conditional', fields.by, CONDITIONS);
  const groups = Array.isArray(fields.groups)
    ? fields.groups.filter((group) => typeof group === 'string')
    : [];
  const count = by === 'group' ? groups.length : classesOf(recipe.space).count;
  if (by !== 'group' && !isScoreMethod(recipe.method?.name))
    throw new InputError('invalid_model', 'it has thresholds by class but no flat method.');
  return {
    by,
    thresholds: requireNumbers('thresholds', fields.thresholds, count),
    rows: requireNumbers('rows', fields.rows, count).map((rows) =>
      requireInteger('rows', rows, 0, Number.MAX_SAFE_INTEGER),
    ),
    ...(by === 'group' && { groups }),
    ...(by === 'cluster' && { clusters: requireNumbers('clusters', fields.clusters, count) }),
  };
}
