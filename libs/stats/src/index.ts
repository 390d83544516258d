export * from './binomial';
export * from './clopper-pearson';
export * from './decimal-rank';
export * from './random';
