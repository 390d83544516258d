import type { Scaling } from '@hedgeset/label-shift';
import type { ModelFile } from '@hedgeset/model';
import type { CalibrationRequest } from '../compute/dataset-tasks';

/**
 * The options that calibrate a model like this one on other rows, less its space and any target.
 * `asked` is the request that made it, if the service did: a file shows only what was fitted.
 */
export function inheritedSettings(file: ModelFile, asked?: CalibrationRequest): CalibrationRequest {
  const { guarantee, method, abstention, allowEmpty, scoreType, multiLabel } = file;
  const { fit, scaling, fitShare, cost } = asked ?? fittingOf(file);
  return {
    epsilon: guarantee.epsilon,
    delta: guarantee.delta ?? asked?.delta,
    ...(method ? { method: method.name } : { rule: file.rule, solver: file.solver }),
    ...(method &&
      /raps|saps/.test(method.name) && { penalty: method.penalty, freeRanks: method.freeRanks }),
    seed: asked?.seed ?? method?.seed,
    maxNodes: file.maxNodes ?? undefined,
    allowEmpty,
    scoreType,
    multiLabel,
    conditional: file.conditional?.by,
    pValues: file.rankedSteps !== undefined,
    maxSize: abstention?.maxSize,
    minKept: abstention?.minKept,
    fit,
    scaling,
    fitShare,
    cost,
  };
}

/** Fits again what the file has fitted, and nothing else. */
function fittingOf(file: ModelFile): CalibrationRequest {
  const { lists, temperature, spread, costModel, sampleCounts, fromSamples, profile } = file;
  const isByTokens = Boolean(sampleCounts ?? !profile) && !costModel && !fromSamples;
  return {
    fit: (lists ?? temperature ?? spread ?? costModel) === undefined ? 'none' : 'auto',
    scaling: scalingOf(file),
    cost: isByTokens ? 'tokens' : undefined,
  };
}

function scalingOf({ rescaling }: ModelFile): Scaling | undefined {
  if (rescaling === undefined) return undefined;
  const hasBias = rescaling.bias.some((bias) => bias !== 0);
  if (new Set(rescaling.scale).size > 1) return hasBias ? 'vs' : 'nbvs';
  if (rescaling.scale[0] === 1) return undefined;
  return hasBias ? 'bcts' : 'ts';
}
