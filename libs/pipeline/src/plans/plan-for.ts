import type { Spec } from '@hedgeset/model';
import type { Target } from '../read/target';
import { planByClass, planByDifficulty, planByGroup, planTogether } from './counting-plans';
import { estimatedPlan } from './estimated-plan';
import type { Plan } from './plan';
import { selectivePlan } from './selective-plan';
import { shiftPlan } from './shift-plan';

export function planFor(spec: Spec, target?: Target): Plan {
  const { loss, strata, population } = spec;
  const { epsilon, delta, maxSize, minKept } = loss;
  const { conditional, pValues } = strata;
  const rates = { epsilon, delta };
  if (target?.halves) return estimatedPlan(spec, target);
  if (population) return shiftPlan(rates, population, target!);
  if ((maxSize ?? minKept) !== undefined)
    return selectivePlan({ epsilon, delta: delta! }, conditional === 'group');
  if (conditional === undefined) return planTogether(rates, pValues);
  if (conditional === 'group') return planByGroup(rates);
  return conditional === 'difficulty'
    ? planByDifficulty(rates)
    : planByClass(conditional, rates, pValues);
}
