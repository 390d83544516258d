import { SHIFT_METHODS, type ShiftMethod } from '@hedgeset/walk';
import {
  fieldsOf,
  InputError,
  isRecord,
  quote,
  requireChoice,
  requireInteger,
  requireNumbers,
} from '@hedgeset/errors';
import type { Cut } from '@hedgeset/kinds';
import { INTERVAL_METHODS, type IntervalMethod, type Mix } from '@hedgeset/label-shift';

/** What a model records of the shift that it was calibrated for. */
export interface ShiftRecord {
  readonly method: ShiftMethod;
  readonly intervals: IntervalMethod;
  readonly groups: Cut | null;
  readonly targetRows: number;
  readonly classes: readonly string[];
  /** The weights that the threshold holds for. */
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** An estimate, which formats 1 and 2 lack. */
  readonly mix?: Mix;
}

export function checkShift(json: unknown): ShiftRecord {
  if (!isRecord(json) || !isTextList(json.classes))
    throw new InputError('invalid_model', 'its shift lists no classes.');
  const { classes, groups } = json;
  if (groups !== null && typeof groups !== 'string' && !isTextList(groups)) {
    throw new InputError('invalid_model', `its shift has the groups ${quote(groups)}.`);
  }
  return {
    method: requireChoice('the shift method', json.method, SHIFT_METHODS),
    intervals: requireChoice('intervals', json.intervals, INTERVAL_METHODS),
    groups,
    targetRows: requireInteger('targetRows', json.targetRows, 1, Number.MAX_SAFE_INTEGER),
    classes,
    lower: requireNumbers('lower', json.lower, classes.length),
    upper: requireNumbers('upper', json.upper, classes.length),
    ...(json.mix !== undefined && {
      mix: {
        source: requireNumbers('source', fieldsOf(json.mix).source, classes.length),
        target: requireNumbers('target', fieldsOf(json.mix).target, classes.length),
      },
    }),
  };
}

function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}
