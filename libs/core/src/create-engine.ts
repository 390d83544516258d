import type { Engine } from './engine';
import { LabelEngine } from './label-engine';
import { ProgramEngine } from './programs/program-engine';
import type { Recipe } from './recipe';

/** `isCalibrated` is false only for single solves, which need not agree with any path. */
export function createEngine(recipe: Recipe, isCalibrated = true): Promise<Engine> {
  const { space } = recipe;
  return space.kind === 'code'
    ? ProgramEngine.create(recipe, space, isCalibrated)
    : LabelEngine.create(recipe, space, isCalibrated);
}
