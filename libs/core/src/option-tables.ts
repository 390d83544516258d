// The command's flags, the service's fields and the OpenAPI document are made from these.
import { LIMIT_OPTIONS, MULTI_LABEL_OPTIONS, RATE_OPTIONS, SET_OPTIONS } from '@hedgeset/model';
import { CONDITIONAL_OPTIONS, FIT_OPTIONS, LABEL_OPTIONS } from '@hedgeset/stages';
import { SHIFT_OPTIONS } from './shift/shift-plan';

export { PREDICT_OPTIONS } from './predict-options';
export { ESTIMATE_OPTIONS } from './shift/estimate-shift';
export { INTERVALS_OPTIONS } from './shift/shift-intervals';
export { SIMULATE_OPTIONS } from './shift/simulate-shift';
export { SOLVE_OPTIONS } from './solve';
export { SHIFT_OPTIONS };

export const CALIBRATE_OPTIONS = {
  ...RATE_OPTIONS,
  ...SET_OPTIONS,
  ...CONDITIONAL_OPTIONS,
  ...SHIFT_OPTIONS,
  ...FIT_OPTIONS,
  ...LIMIT_OPTIONS,
  ...MULTI_LABEL_OPTIONS,
  ...LABEL_OPTIONS,
};

/** How the source is read, in every function of label shift. */
export const SOURCE_OPTIONS = {
  scoreType: SET_OPTIONS.scoreType,
  shiftGroups: SHIFT_OPTIONS.shiftGroups,
  ...LABEL_OPTIONS,
};
