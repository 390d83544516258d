export { setAssets, type AssetSource } from '@hedgeset/assets';
export {
  graphOf,
  toHierarchy as hierarchy,
  removeInnerNodes,
  type HierarchyDefinition,
} from '@hedgeset/dag';
export { InputError, type InputErrorCode } from '@hedgeset/errors';
export type { CompareOptions, Comparison, Evaluation, Slice } from '@hedgeset/evaluation';
export { wordnet, type ReadOptions, type Source } from '@hedgeset/formats';
export { code, dates, describeSet, digits, flat, numbers, years } from '@hedgeset/kinds';
export type { Hole, PartialProgram, PredictionSet, SetNode, Space } from '@hedgeset/kinds';
export type { RowOf, RowsOf, SetOf, SpaceOf } from '@hedgeset/kinds';
export type { Guarantee, ModelFile } from '@hedgeset/model';
export type { BadRow, Label, Row } from '@hedgeset/rows';
export type { Rows, SlowNotice } from '@hedgeset/pipeline';
export { calibrate, type CalibrateOptions } from './calibrate';
export * from './checked-calls';
export { Model } from './model';
export type { PredictOptions } from './predict-options';
export type { SolveOptions } from './solve';
export { OnlineFmapls, type ShiftProtocol } from '@hedgeset/label-shift';
export { type EstimateShiftOptions, type ShiftEstimate } from './shift/estimate-shift';
export { type ShiftIntervals, type ShiftIntervalsOptions } from './shift/shift-intervals';
export { type SimulatedShift, type SimulateShiftOptions } from './shift/simulate-shift';
