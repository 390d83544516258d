import { kindOf, type Recipe } from '@hedgeset/kinds';
import type { Scaling } from '@hedgeset/label-shift';
import type { ModelFile } from '../model-file';
import type { SpecOptions } from './choices';
import { refusalOf } from './combinations';
import { optionsIn, resolve, type Spec } from './spec';

/**
 * Formats 1 and 2 kept no spec. Theirs is the one that fits again what they have fitted, unless
 * `known` has the options that the file does not show.
 */
export function specOf(file: ModelFile, known?: SpecOptions): Spec {
  if (file.spec) return file.spec;
  const { guarantee, method, abstention, allowEmpty, scoreType, multiLabel } = file;
  const { fit, scaling, fitShare, cost, seed, delta } = known ?? fittingShownBy(file);
  const options = {
    ...{ scoreType, fit, scaling, fitShare, cost, seed: seed ?? method?.seed },
    ...(method ? { method: method.name } : { rule: file.rule, solver: file.solver }),
    ...(method &&
      /raps|saps/.test(method.name) && { penalty: method.penalty, freeRanks: method.freeRanks }),
    ...{ maxNodes: file.maxNodes, allowEmpty },
    ...{ epsilon: guarantee.epsilon, delta: guarantee.delta ?? delta, multiLabel },
    ...{ maxSize: abstention?.maxSize, minKept: abstention?.minKept },
    ...{ conditional: file.conditional?.by, pValues: file.rankedSteps !== undefined },
  };
  return resolve(options, file.space).spec;
}

/** Why a model like this one cannot be calibrated for another class mix; nothing if it can. */
export function whyNoTarget(file: ModelFile): string | undefined {
  return refusalOf({ ...optionsIn(specOf(file)), target: 'counts' });
}

function fittingShownBy(file: ModelFile): SpecOptions {
  const shown = kindOf(file.space).fitting?.optionsShownBy?.(file);
  return { fit: 'none', ...shown, scaling: scalingOf(file) };
}

function scalingOf({ rescaling }: Recipe): Scaling | undefined {
  if (rescaling === undefined) return undefined;
  const hasBias = rescaling.bias.some((bias) => bias !== 0);
  if (new Set(rescaling.scale).size > 1) return hasBias ? 'vs' : 'nbvs';
  if (rescaling.scale[0] === 1) return undefined;
  return hasBias ? 'bcts' : 'ts';
}
