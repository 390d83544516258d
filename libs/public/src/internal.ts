// What the command line and the service need beyond the public library. Not exported by the package.
export * from './demo-data';
export * from './inspect';
export type { ShiftDataOptions } from './shift/shift-data';
export * from './option-tables';
export { optionsOf } from './known-options';
export * from './model-notes';
