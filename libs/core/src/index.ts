export type { Hole, PartialProgram } from './programs/partial-program';
export { code, digits, flat, hierarchy, removeInnerNodes, wordnet, years } from '@hedgeset/dag';
export type { HierarchyDefinition, Space } from '@hedgeset/dag';
export { InputError, type InputErrorCode } from '@hedgeset/errors';
export { readRows, readSpace } from '@hedgeset/formats';
export type { Label, ReadOptions, Row, Source } from '@hedgeset/formats';
export { calibrate, type CalibrateOptions } from './calibrate';
export { describeSet } from './describe-set';
export type { PredictionSet, SetNode } from './engine';
export type { Evaluation, Slice } from './evaluation/evaluation';
export type { Guarantee } from './guarantee';
export { Model } from './model';
export type { ModelFile } from './model-file';
export type { Rows } from './rows/open-rows';
export { solve, type SolveOptions } from './solve';
export { OnlineFmapls, type ShiftProtocol } from '@hedgeset/label-shift';
export {
  estimateShift,
  type EstimateShiftOptions,
  type ShiftEstimate,
} from './shift/estimate-shift';
export {
  shiftIntervals,
  type ShiftIntervals,
  type ShiftIntervalsOptions,
} from './shift/shift-intervals';
export {
  simulateShift,
  type SimulatedShift,
  type SimulateShiftOptions,
} from './shift/simulate-shift';
export { compare, type CompareOptions, type Comparison } from './comparison/compare';
