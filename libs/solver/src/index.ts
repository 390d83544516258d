export * from './create-solver';
export * from './row-scores';
export * from './row-solver';
export * from './units';
export * from './holes/hole-problem';
export * from './holes/hole-solver';
export { bestOf, missedSpansOn } from './path';
export * from './baselines/climb';
export * from './baselines/score-solver';
export * from './digits-solver';
export * from './intervals/line-solver';
export { FlatSolver } from './flat-solver';
export * from './within-size';
export { holeFrontier } from './holes/hole-frontier';

// These name the types of HiGHS, which the published types must not need.

/** @internal */
export * from './highs/program';
/** @internal */
export * from './highs/set-program';
/** @internal */
export * from './holes/hole-program';
/** @internal */
export * from './baselines/nested';
export { ShapedSolver } from './shaped-solver';
