import { LAST_STEP } from '@hedgeset/solver';

/** Scores within this share of each other may be one score, rounded to single precision along the way. */
export const TIE_MARGIN = 4e-6;

/** In steps. It is relative to the nearer end of the path, as a mass of 0.999 is known as well as its rest is. */
export function marginAt(step: number): number {
  return Math.floor(TIE_MARGIN * Math.max(0, Math.min(step, LAST_STEP - step)));
}
