import { SHIFT_METHODS } from '@hedgeset/calibration';
import { INTERVAL_METHODS } from '@hedgeset/label-shift';
import { InputError, isRecord, quote, requireChoice, requireInteger } from '@hedgeset/errors';
import { checkConditional, type ConditionalRecord } from './conditional/conditional-record';
import { METHODS } from './method';
import { checkFittedFields, requireNumbers } from './fitted-fields';
import { stepOf, thresholdOf } from './threshold';
import { errorRatesFor, guaranteeFor, type Guarantee } from './guarantee';
import { checkProfile, type Profile } from './monitor/profile';
import { recipeFor, type Recipe } from './recipe';
import { LABEL_KINDS, type LabelHabit } from './rows/label-reader';
import type { ShiftRecord } from './shift/shift-plan';

export const FORMAT_VERSION = 1;

/** A model as JSON. It needs no other file. */
export interface ModelFile extends Recipe, LabelHabit {
  readonly formatVersion: number;
  /** The price, or the mass to reach. A price of 0, or a mass above 1, always gives "anything". */
  readonly threshold: number;
  readonly guarantee: Guarantee;
  /** How many rows were read, and how many of those went to fitting and not to the threshold. */
  readonly rows: number;
  readonly fitRows: number;
  /** Some rows had several labels, of which any one counted as right. */
  readonly severalLabels?: true;
  readonly shift?: ShiftRecord;
  /** With these, `threshold` is only the most cautious of them. */
  readonly conditional?: ConditionalRecord;
  readonly profile?: Profile;
  readonly warnings: readonly string[];
}

const REQUIRED = [
  'space',
  'rule',
  'maxNodes',
  'allowEmpty',
  'scoreType',
  'solver',
  'threshold',
  'guarantee',
  'rows',
];

export function checkModelFile(json: unknown): ModelFile {
  if (!isRecord(json) || !Number.isInteger(json.formatVersion) || Number(json.formatVersion) < 1) {
    throw new InputError(
      'invalid_model',
      'This is not a model: it has no "formatVersion". Make one with calibrate.',
    );
  }
  if (Number(json.formatVersion) > FORMAT_VERSION) {
    throw new InputError(
      'invalid_model',
      `This model has format version ${quote(json.formatVersion)}, and this hedgeset reads up to version ${FORMAT_VERSION}. Upgrade to a newer hedgeset.`,
    );
  }
  try {
    return checkFields(json);
  } catch (error) {
    if (!(error instanceof InputError) || error.code === 'limit_exceeded') throw error;
    throw new InputError(
      'invalid_model',
      `This model is damaged, so calibrate again: ${error.message}`,
    );
  }
}

function checkFields(json: Record<string, unknown>): ModelFile {
  // A default in place of a lost field would change the sets and void the guarantee.
  const lost = REQUIRED.find(
    (field) => json[field] === undefined || (json[field] === null && field !== 'maxNodes'),
  );
  if (lost) throw new InputError('invalid_model', `it has no "${lost}".`);
  const recipe = json.method === undefined ? recipeFor(json) : recipeWithMethod(json);
  const conditional =
    json.conditional === undefined ? undefined : checkConditional(json.conditional, recipe);
  if (recipe.maxNodes !== json.maxNodes)
    throw new InputError('invalid_model', 'it has no "maxNodes".');
  if (
    (recipe.space.kind === 'flat' && recipe.space.leaves === undefined) ||
    'isUnordered' in recipe.space
  ) {
    throw new InputError('invalid_model', 'its space lists no classes.');
  }
  const { guarantee, warnings } = json;
  if (!isRecord(guarantee) || guarantee.epsilon === undefined) {
    throw new InputError('invalid_model', 'its guarantee has no "epsilon".');
  }
  const shift = json.shift === undefined ? undefined : checkShift(json.shift);
  const severalLabels = json.severalLabels === true;
  const checked = guaranteeFor(errorRatesFor(guarantee), {
    severalLabels,
    shift,
    conditional,
    space: recipe.space,
  });
  requireChoice('the kind of guarantee', guarantee.kind, [checked.kind]);
  return {
    formatVersion: FORMAT_VERSION,
    guarantee: checked,
    threshold: thresholdOf(recipe, stepOf(recipe, json.threshold)),
    rows: requireInteger('rows', json.rows, 1, Number.MAX_SAFE_INTEGER),
    fitRows: requireInteger('fitRows', json.fitRows ?? 0, 0, Number.MAX_SAFE_INTEGER),
    warnings: Array.isArray(warnings) ? warnings.filter((text) => typeof text === 'string') : [],
    ...recipe,
    ...checkFittedFields(json, recipe.space),
    ...(json.labelKind !== undefined && {
      labelKind: requireChoice('labelKind', json.labelKind, LABEL_KINDS),
    }),
    ...(severalLabels && { severalLabels }),
    ...(shift && { shift }),
    ...(conditional && { conditional }),
    ...(json.profile !== undefined && { profile: checkProfile(json.profile, recipe.space) }),
  };
}

function recipeWithMethod({ method, ...json }: Record<string, unknown>): Recipe {
  const { name, penalty, freeRanks, seed } = isRecord(method)
    ? method
    : ({} as Record<string, unknown>);
  const [checkedPenalty, checkedRanks, checkedSeed] = requireNumbers('method', [
    penalty,
    freeRanks,
    seed,
  ]);
  const checkedName = requireChoice('method', name, METHODS);
  const ranks = /raps|saps/.test(checkedName) && {
    penalty: checkedPenalty,
    freeRanks: checkedRanks,
  };
  return recipeFor({ ...json, ...ranks, rule: undefined, method: checkedName, seed: checkedSeed });
}

function checkShift(json: unknown): ShiftRecord {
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
  };
}

function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}
