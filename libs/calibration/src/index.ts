export * from './miss-count';
export * from './walk';
export * from './shift/shifted-walk';
export * from './shift/weighted-tests';
export * from './set-aside';
export * from './strata/strata';
export * from './selective';
export * from './strata/bands';
