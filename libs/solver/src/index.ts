export * from './create-solver';
export * from './highs/program';
export * from './highs/set-program';
export * from './row-scores';
export * from './row-solver';
export * from './units';
