/**
 * Masses are whole numbers of 1e-15. Their sums are exact in a double in any order, so calibration
 * and prediction agree on every tie, and 0.7 + 0.2 reaches 0.9.
 */
export const UNIT = 1e15;

export function toUnits(probability: number): number {
  return Math.floor(probability * UNIT + 0.5);
}

export const RULES = ['price', 'mass', 'readable'] as const;
export type Rule = (typeof RULES)[number];

/**
 * A *step* is a threshold counted in units along the path, the same way for every rule:
 * step 0 gives "anything", and the last step gives the smallest set.
 */
export const LAST_STEP = UNIT + 1;

/** A threshold is the price itself, or the mass to reach. A mass above 1 stands for "anything". */
export function stepAt(rule: Rule, threshold: number): number {
  const units = Math.min(toUnits(threshold), LAST_STEP);
  return rule === 'mass' ? LAST_STEP - units : units;
}

/** The mass that a set needs at a step above 0. Rounding can leave a row's total short of 1. */
export function massNeededAt(step: number, total: number): number {
  return Math.min(LAST_STEP - step, total);
}

/** The first step above 0 at which `mass` is enough. */
export function firstStepSatisfiedBy(mass: number, total: number): number {
  return mass >= total ? 1 : Math.max(1, LAST_STEP - mass);
}
