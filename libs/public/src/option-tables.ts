// The command's flags, the service's fields and the OpenAPI document are made from these.
import { SPEC_OPTIONS } from '@hedgeset/model';
import { LABEL_OPTIONS } from '@hedgeset/pipeline';

export { PREDICT_OPTIONS } from './predict-options';
export { ESTIMATE_OPTIONS } from './shift/estimate-shift';
export { INTERVALS_OPTIONS } from './shift/shift-intervals';
export { SIMULATE_OPTIONS } from './shift/simulate-shift';
export { SOLVE_OPTIONS } from './solve';

export const CALIBRATE_OPTIONS = { ...SPEC_OPTIONS, ...LABEL_OPTIONS };

/** How the source is read, in every function of label shift. */
export const SOURCE_OPTIONS = {
  scoreType: SPEC_OPTIONS.scoreType,
  shiftGroups: SPEC_OPTIONS.shiftGroups,
  ...LABEL_OPTIONS,
};
