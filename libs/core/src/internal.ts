// What the command line and the service need beyond the public library. Not exported by the package.
export { packageFile, spaceFromJSON } from '@hedgeset/dag';
export { RULES, SOLVERS } from '@hedgeset/solver';
export { shortName } from './describe-set';
export { LABEL_KINDS, type LabelOptions } from './rows/label-reader';
export { SCORE_TYPES } from './rows/probabilities';
export type { SetSettings } from './recipe';
export type { RunOptions } from './threads/map-rows';
export { DEMO_FILE, loadDemo, type DemoFile, type DemoRow } from './demo-data';
export { SHIFT_METHODS } from '@hedgeset/calibration';
export { ALPHA_UPDATES, ESTIMATORS, INTERVAL_METHODS, SCALINGS } from '@hedgeset/label-shift';
export type { ShiftDataOptions } from './shift/shift-data';
export { collect } from './fitting/fit-share';
export { COSTS } from './fitting/fit-recipe';
export { summaryOfSpace } from '@hedgeset/dag';
export { errorRatesFor } from './guarantee';
export { Monitor, type MonitorReport, type MonitorState } from './monitor/monitor';
export { Observer, type Traffic } from './monitor/observer';
export { recipeFor } from './recipe';
