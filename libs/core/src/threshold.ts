import { InputError, quote } from '@hedgeset/errors';
import { COST_UNIT, LAST_STEP, stepAt, thresholdAt } from '@hedgeset/solver';
import type { Recipe } from './recipe';

type Scale = Pick<Recipe, 'space' | 'rule'>;

/** For labels, a price or a mass. For code, the nats that a kept node is worth, or the budget in nats. */
export function thresholdOf({ space, rule }: Scale, step: number): number {
  return space.kind === 'code' ? step / COST_UNIT : thresholdAt(rule, step);
}

export function stepOf(scale: Scale, threshold: unknown): number {
  const most =
    scale.space.kind === 'code' ? LAST_STEP / COST_UNIT : thresholdAt('price', LAST_STEP);
  if (typeof threshold !== 'number' || !(threshold >= 0 && threshold <= most)) {
    throw new InputError(
      'invalid_option',
      `threshold is ${quote(threshold)}; use a number from 0 to ${Math.round(most)}.`,
    );
  }
  return scale.space.kind === 'code'
    ? Math.round(threshold * COST_UNIT)
    : stepAt(scale.rule, threshold);
}
