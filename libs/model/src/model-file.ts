import {
  fieldsOf,
  InputError,
  isRecord,
  quote,
  requireChoice,
  requireInteger,
  requireNumbers,
} from '@hedgeset/errors';
import {
  kindOf,
  METHODS,
  type AnySpace,
  type FittedFields,
  type Recipe,
  type Space,
} from '@hedgeset/kinds';
import { checkAbstention } from './abstention';
import { checkConditional, type ConditionalRecord } from './conditional-record';
import { checkForecast, type Forecast } from './forecast';
import { guaranteeFor, unprovenGuarantee, type Guarantee } from './guarantee';
import { checkProfile, type Profile } from './profile';
import { recipeFor } from './recipe';
import { checkShift, type ShiftRecord } from './shift-record';
import { stepOf, thresholdOf } from './threshold';
import { errorRatesFor, resolve, type Spec } from './spec/spec';

export const FORMAT_VERSION = 3;

export const LABEL_KINDS = [
  'id',
  'name',
  'position',
  'header-position',
  'position-from-1',
  'one-hot',
] as const;
export type LabelKind = (typeof LABEL_KINDS)[number];

/** What a model recalls of its calibration labels, so that a few later labels are read as those were. */
export interface LabelHabit {
  /** Kept only where a number could mean two classes. */
  readonly labelKind?: LabelKind;
}

/** A model as JSON. It needs no other file. */
export interface ModelFile extends Recipe, FittedFields, LabelHabit {
  readonly space: Space;
  readonly formatVersion: number;
  /** What was asked for. Formats 1 and 2 have none. */
  readonly spec?: Spec;
  /**
   * The price, or the mass to reach. A price of 0, or a mass above 1, always gives "anything".
   * For a model that abstains, it is the least confidence that is answered.
   */
  readonly threshold: number;
  readonly guarantee: Guarantee;
  /** How many rows were read, and how many of those went to fitting and not to the threshold. */
  readonly rows: number;
  readonly fitRows: number;
  /** Some rows had several labels, of which any one counted as right. */
  readonly severalLabels?: true;
  /** Some labels were inner nodes, held by any class below them. */
  readonly innerLabels?: true;
  /** Samples that passed a test counted as right. */
  readonly tested?: true;
  readonly shift?: ShiftRecord;
  /** With these, `threshold` is only the most cautious of them. */
  readonly conditional?: ConditionalRecord;
  readonly profile?: Profile;
  readonly forecast?: Forecast;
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
  const recipe = {
    ...recipeIn(json),
    ...(json.massByPrice === true && { massByPrice: true as const }),
    ...(json.abstention !== undefined && {
      abstention: checkAbstention(fieldsOf(json.abstention)),
    }),
  };
  const conditional =
    json.conditional === undefined ? undefined : checkConditional(json.conditional, recipe);
  if (recipe.maxNodes !== json.maxNodes)
    throw new InputError('invalid_model', 'it has no "maxNodes".');
  const kind = kindOf(recipe.space);
  if (kind.order?.isOpen) throw new InputError('invalid_model', 'its space lists no classes.');
  const { guarantee, warnings } = json;
  if (!isRecord(guarantee) || guarantee.epsilon === undefined) {
    throw new InputError('invalid_model', 'its guarantee has no "epsilon".');
  }
  const shift = json.shift === undefined ? undefined : checkShift(json.shift);
  const severalLabels = json.severalLabels === true;
  const innerLabels = json.innerLabels === true;
  const tested = json.tested === true;
  const proven = guaranteeFor(errorRatesFor(guarantee), {
    severalLabels,
    innerLabels,
    tested,
    abstention: recipe.abstention,
    multiLabel: recipe.multiLabel,
    shift,
    conditional,
    space: recipe.space,
  });
  const checked = guarantee.kind === 'none' && !shift ? unprovenGuarantee(proven.epsilon) : proven;
  requireChoice('the kind of guarantee', guarantee.kind, [checked.kind]);
  return {
    formatVersion: Number(json.formatVersion),
    ...(json.spec !== undefined && { spec: checkSpec(json.spec, recipe.space) }),
    guarantee: checked,
    threshold: thresholdOf(recipe, stepOf(recipe, json.threshold)),
    rows: requireInteger('rows', json.rows, 1, Number.MAX_SAFE_INTEGER),
    fitRows: requireInteger('fitRows', json.fitRows ?? 0, 0, Number.MAX_SAFE_INTEGER),
    warnings: Array.isArray(warnings) ? warnings.filter((text) => typeof text === 'string') : [],
    ...recipe,
    space: recipe.space as Space,
    ...checkClassFields(json, kind.classes.count),
    ...kind.fitting?.check(json),
    ...(json.labelKind !== undefined && {
      labelKind: requireChoice('labelKind', json.labelKind, LABEL_KINDS),
    }),
    ...(severalLabels && { severalLabels }),
    ...(innerLabels && { innerLabels }),
    ...(tested && { tested }),
    ...(json.forecast !== undefined && { forecast: checkForecast(fieldsOf(json.forecast)) }),
    ...(shift && { shift }),
    ...(conditional && { conditional }),
    ...(json.profile !== undefined && { profile: checkProfile(json.profile, recipe.space) }),
  };
}

function checkSpec(json: unknown, space: AnySpace): Spec {
  const { scores, sets, loss, strata, population, seed } = fieldsOf(json);
  const options = Object.assign({ seed }, scores, sets, loss, strata, population) as object;
  return resolve({ ...options, target: population ? 'rows' : undefined }, space).spec;
}

function recipeIn(json: Record<string, unknown>): Recipe {
  const { space, rule, method, maxNodes, allowEmpty, scoreType, solver, multiLabel } = json;
  const shared = { space, maxNodes, allowEmpty, scoreType, solver, multiLabel };
  if (method === undefined) return recipeFor({ ...shared, rule } as object);
  const { name, penalty, freeRanks, seed } = fieldsOf(method);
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
  return recipeFor({ ...(shared as object), ...ranks, method: checkedName, seed: checkedSeed });
}

function checkClassFields(
  json: Record<string, unknown>,
  count: number,
): Pick<Recipe, 'rescaling' | 'mixWeights' | 'rankedSteps'> {
  const { scale, bias } = fieldsOf(json.rescaling);
  return {
    ...(json.rescaling !== undefined && {
      rescaling: {
        scale: requireNumbers('scale', scale, count),
        bias: requireNumbers('bias', bias, count),
      },
    }),
    ...(json.mixWeights !== undefined && { mixWeights: checkMixWeights(json.mixWeights, count) }),
    ...(json.rankedSteps !== undefined && {
      rankedSteps: checkRankedSteps(json.rankedSteps, count),
    }),
  };
}

function checkMixWeights(json: unknown, classCount: number): number[] {
  const weights = requireNumbers('mixWeights', json, classCount);
  if (weights.every((weight) => weight > 0)) return weights;
  throw new InputError('invalid_model', 'one of its "mixWeights" is not positive.');
}

function checkRankedSteps(json: unknown, classCount: number): number[][] {
  if (Array.isArray(json) && (json.length === 1 || json.length === classCount))
    return json.map((list) => requireNumbers('rankedSteps', list));
  throw new InputError('invalid_model', '"rankedSteps" is not one list, or one for each class.');
}
