// The entry `hedgeset/predict`, which runs in browsers and edge runtimes too.
export { setAssets, type AssetSource } from '@hedgeset/assets';
export { InputError, type InputErrorCode } from '@hedgeset/errors';
export { describeSet } from '@hedgeset/kinds';
export type { Hole, PartialProgram, PredictionSet, SetNode, Space } from '@hedgeset/kinds';
export type { RowOf, SetOf, SpaceOf } from '@hedgeset/kinds';
export type { Row } from '@hedgeset/rows';
export type { Guarantee } from './guarantee';
export { Model } from './model';
export type { ModelFile } from './model-file';
