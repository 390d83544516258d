import { InputError, quote } from '@hedgeset/errors';
import { isScoreMethod, kindOf, type Recipe } from '@hedgeset/kinds';
import { LAST_STEP, stepsAUnit, UNIT } from '@hedgeset/solver';

type Scale = Pick<Recipe, 'space' | 'rule' | 'method' | 'abstention'>;

/**
 * A price rises along the path, as does a threshold for code, which is in nats. A mass falls, as does a
 * flat method's score or a confidence; just above its greatest value it stands for "anything".
 */
function scaleOf({ space, rule, method, abstention }: Scale): { unit: number; rises: boolean } {
  if (abstention) return { unit: UNIT, rises: false };
  const thresholdUnit = kindOf(space).solving?.thresholdUnit;
  if (thresholdUnit) return { unit: thresholdUnit, rises: true };
  return {
    unit: isScoreMethod(method?.name) ? stepsAUnit(method.name) : UNIT,
    rises: method === undefined && rule !== 'mass',
  };
}

export function thresholdOf(scale: Scale, step: number): number {
  const { unit, rises } = scaleOf(scale);
  return (rises ? step : LAST_STEP - step) / unit;
}

export function stepOf(scale: Scale, threshold: unknown): number {
  const { unit, rises } = scaleOf(scale);
  if (typeof threshold !== 'number' || !(threshold >= 0 && threshold <= LAST_STEP / unit)) {
    throw new InputError(
      'invalid_option',
      `threshold is ${quote(threshold)}; use a number from 0 to ${UNIT / unit}.`,
    );
  }
  const units = Math.min(Math.round(threshold * unit), LAST_STEP);
  return rises ? units : LAST_STEP - units;
}
