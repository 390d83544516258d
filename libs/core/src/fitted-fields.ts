import { classesOf, type Space } from '@hedgeset/dag';
import { InputError, isRecord, quote } from '@hedgeset/errors';
import { FEATURE_COUNT, type CostModel } from './programs/cost-model';
import type { Recipe } from './recipe';
import type { Smoothing } from './years/smoothing';

type Fields = Record<string, unknown>;

const fieldsOf = (json: unknown): Fields => (isRecord(json) ? json : {});

/** Checks the parts of a model file that calibration fitted. */
export function checkFittedFields(
  json: Fields,
  space: Space,
): Pick<Recipe, 'rescaling' | 'smoothing' | 'costModel' | 'rankedSteps'> {
  const { scale, bias } = fieldsOf(json.rescaling);
  const { count } = classesOf(space);
  return {
    ...(json.rescaling !== undefined && {
      rescaling: {
        scale: requireNumbers('scale', scale, count),
        bias: requireNumbers('bias', bias, count),
      },
    }),
    ...(json.rankedSteps !== undefined && {
      rankedSteps: checkRankedSteps(json.rankedSteps, count),
    }),
    ...(json.smoothing !== undefined && { smoothing: checkSmoothing(fieldsOf(json.smoothing)) }),
    ...(json.costModel !== undefined && { costModel: checkCostModel(fieldsOf(json.costModel)) }),
  };
}

function checkRankedSteps(json: unknown, classCount: number): number[][] {
  if (Array.isArray(json) && (json.length === 1 || json.length === classCount))
    return json.map((list) => requireNumbers('rankedSteps', list));
  throw new InputError('invalid_model', '"rankedSteps" is not one list, or one for each class.');
}

const MOST_KERNELS = 32;

function checkSmoothing(json: Fields): Smoothing {
  const answerScales = requireNumbers('answerScales', json.answerScales);
  const labelScales = requireNumbers('labelScales', json.labelScales);
  const weights = requireNumbers(
    'weights',
    json.weights,
    answerScales.length + labelScales.length + 1,
  );
  const labels = requireNumbers('labels', json.labels);
  const isSound =
    weights.length <= MOST_KERNELS &&
    weights.every((w) => w > 1e-100) &&
    [...answerScales, ...labelScales].every((s) => s >= 0);
  if (!isSound || !labels.every(Number.isInteger))
    throw new InputError('invalid_model', 'its smoothing is not a mixture of kernels.');
  return { answerScales, labelScales, weights, labels };
}

function checkCostModel(json: Fields): CostModel {
  const pairs: unknown[][] = Array.isArray(json.kinds) ? json.kinds.filter(Array.isArray) : [[]];
  const weights = requireNumbers(
    'kinds',
    pairs.map(([, weight]) => weight),
  );
  return {
    weights: requireNumbers('weights', json.weights, FEATURE_COUNT),
    kinds: pairs.map(([kind], i) => [String(kind), weights[i]]),
  };
}

/** Fitted values are modest; the limit keeps a damaged one from overflowing into NaN. */
export function requireNumbers(name: string, value: unknown, length?: number): number[] {
  const isModest = (item: unknown): item is number =>
    typeof item === 'number' && Math.abs(item) < 1e100;
  if (Array.isArray(value) && value.length === (length ?? value.length) && value.every(isModest))
    return [...value];
  throw new InputError(
    'invalid_model',
    `"${name}" is ${quote(value)}, not ${length ?? 'a list of'} numbers.`,
  );
}
