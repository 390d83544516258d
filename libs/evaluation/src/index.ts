export * from './evaluate';
export * from './evaluation';
export * from './example-view';
export * from './moved';
export * from './comparison/compare';
export * from './comparison/explore';
