import { bandOf, CONDITIONS, type Condition } from '@hedgeset/walk';
import {
  fieldsOf,
  InputError,
  quote,
  quoteSome,
  requireChoice,
  requireInteger,
  requireNumbers,
} from '@hedgeset/errors';
import {
  bandSurenessBy,
  classesOf,
  isScoreMethod,
  type Input,
  type Recipe,
  type Step,
} from '@hedgeset/kinds';
import { stepOf } from './threshold';

/** What a model records when it has more than one threshold. */
export interface ConditionalRecord {
  readonly by: Condition;
  /** By class, by entry of `groups`, or by band from the least sure. */
  readonly thresholds: readonly number[];
  /** How many rows each threshold rests on. */
  readonly rows: readonly number[];
  readonly groups?: readonly string[];
  /** Each class's cluster. */
  readonly clusters?: readonly number[];
  /** The sureness at which each band after the first begins. */
  readonly cuts?: readonly number[];
}

/** A step for every row, one for each group or band, or several to measure at. */
export type Steps =
  | Step
  | { readonly byGroup: ReadonlyMap<string, number> }
  | { readonly byBand: readonly number[]; readonly cuts: readonly number[] }
  | { readonly each: readonly Steps[] };

export function stepsOf(
  recipe: Recipe,
  threshold: number,
  conditional: ConditionalRecord | undefined,
): Steps {
  if (conditional === undefined) return stepOf(recipe, threshold);
  const steps = conditional.thresholds.map((each) => stepOf(recipe, each));
  if (conditional.cuts) return { byBand: steps, cuts: conditional.cuts };
  return conditional.groups
    ? { byGroup: new Map(conditional.groups.map((group, i) => [group, steps[i]])) }
    : steps;
}

export function groupOf({ id, group }: Input): string {
  if (group !== undefined) return group;
  throw new InputError(
    'invalid_scores',
    `The row with id ${quote(id)} has no "group", and there is a threshold for each group. Give every row one.`,
  );
}

export function stepForRow(steps: Steps, input: Input, recipe: Recipe): Step {
  if (typeof steps === 'number' || 'length' in steps) return steps;
  if ('each' in steps) return steps.each.map((one) => stepForRow(one, input, recipe) as number);
  if ('byBand' in steps)
    return steps.byBand[bandOf(bandSurenessBy(recipe)(input.scores), steps.cuts)];
  const step = steps.byGroup.get(groupOf(input));
  if (step !== undefined) return step;
  throw new InputError(
    'invalid_scores',
    `The row with id ${quote(input.id)} is in the group ${quote(input.group)}, but the model has only ${quoteSome([...steps.byGroup.keys()])}. Calibrate with rows of that group.`,
  );
}

export function checkConditional(json: unknown, recipe: Recipe): ConditionalRecord {
  const fields = fieldsOf(json);
  const by = requireChoice('conditional', fields.by, CONDITIONS);
  const groups = Array.isArray(fields.groups)
    ? fields.groups.filter((group) => typeof group === 'string')
    : [];
  const cuts = by === 'difficulty' ? requireNumbers('cuts', fields.cuts) : undefined;
  if (cuts?.some((cut, i) => cut <= cuts[i - 1]))
    throw new InputError('invalid_model', 'its "cuts" are out of order.');
  const count = cuts
    ? cuts.length + 1
    : by === 'group'
      ? groups.length
      : classesOf(recipe.space).count;
  if ((by === 'class' || by === 'cluster') && !isScoreMethod(recipe.method?.name))
    throw new InputError('invalid_model', 'it has thresholds by class but no flat method.');
  return {
    by,
    thresholds: requireNumbers('thresholds', fields.thresholds, count),
    rows: requireNumbers('rows', fields.rows, count).map((rows) =>
      requireInteger('rows', rows, 0, Number.MAX_SAFE_INTEGER),
    ),
    ...(cuts && { cuts }),
    ...(by === 'group' && { groups }),
    ...(by === 'cluster' && { clusters: requireNumbers('clusters', fields.clusters, count) }),
  };
}
