import type { Model, Space } from '@hedgeset/public';
import { InputError, quote } from '@hedgeset/errors';
import { kindOf, namedSpace, spaceFromJSON } from '@hedgeset/kinds';
import { whyNoTarget } from '@hedgeset/model';
import { overSetting } from '../http/problem';
import type { Limits } from '../settings';
import type { StoredModel } from '../storage/models.repository';

/** A request's space. Unlike `--space`, text is never taken as a path. */
export function spaceIn(value: unknown, limits: Limits): Space {
  const space =
    typeof value === 'string' ? namedSpace(value) : spaceFromJSON(value ?? { kind: 'flat' });
  if (space !== undefined) return withinLimits(space, limits);
  throw new InputError(
    'invalid_space',
    `${quote(value)} is not a named space, and the server reads no paths. Send the hierarchy itself.`,
  );
}

export function withinLimits(space: Space, limits: Limits): Space {
  if ((kindOf(space).order?.nodeCount ?? 0) > limits.nodes)
    throw overSetting('The number of nodes', limits, 'nodes');
  return space;
}

export function toStored(model: Model, limits: Limits): StoredModel {
  const { space, rule, method, maxNodes, threshold, guarantee, rows, warnings } = model.toJSON();
  const { profile, abstention, forecast } = model.toJSON();
  const summary = {
    space: kindOf(withinLimits(space, limits)).summary,
    rule: method?.name ?? rule,
    maxNodes,
    threshold,
    guarantee,
    rows,
    warnings,
    abstention: abstention && { maxSize: abstention.maxSize, minKept: abstention.minKept },
    forecast,
    canAdapt: profile !== undefined && whyNoTarget(model.toJSON()) === undefined,
  };
  return { file: JSON.stringify(model), summary };
}
