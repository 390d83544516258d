import type { InputError } from '@hedgeset/errors';
import { cannotTellShift, namesWhere, WAYS_FORWARD } from '../samples';

/** Bounds on each class's weight. An upper bound may be `Infinity`. */
export interface WeightBox {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function describeUnbounded(
  classes: readonly string[],
  { upper }: WeightBox,
): string | undefined {
  const names = namesWhere(classes, (k) => upper[k] === Infinity);
  return names === ''
    ? undefined
    : `The source has too few rows of ${names} to bound their weights. ${WAYS_FORWARD}`;
}

export function greatestWeight(classes: readonly string[], box: WeightBox): number {
  const unbounded = describeUnbounded(classes, box);
  if (unbounded) throw cannotTellShift(unbounded);
  return Math.max(...box.upper);
}

export function noWeightsFit(suspects: string): InputError {
  return cannotTellShift(
    `No class mix explains how often the target's rows are predicted as ${suspects}, which is evidence that more than the class mix has changed. Check that both come from one model, or label some target rows and calibrate on those.`,
  );
}
