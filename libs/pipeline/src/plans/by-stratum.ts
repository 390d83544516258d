import type { Condition, StratifiedSteps } from '@hedgeset/walk';
import type { Recipe } from '@hedgeset/kinds';
import { thresholdOf } from '@hedgeset/model';
import type { Walked } from './plan';

/** What a model records of one walk in each stratum. */
export function walkedBy(by: Condition, recipe: Recipe, strata: StratifiedSteps): Walked {
  const { steps, rows, groups, clusters, cuts, fitRows, warnings } = strata;
  const thresholds = steps.map((step) => thresholdOf(recipe, step));
  return {
    step: steps.reduce((least, each) => Math.min(least, each)),
    conditional: { by, thresholds, rows, groups, clusters, cuts },
    fitRows,
    warnings,
  };
}
