export * from './binomial';
export * from './clopper-pearson';
export * from './decimal-rank';
export * from './random';
export * from './distributions';
export * from './minimise';
export * from './rate-alarm';
export * from './likelihood';
