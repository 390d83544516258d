export type { Source } from './bytes/source';
export { readJson } from './json/parse-json';
export * from './read-options';
export * from './row';
export * from './row-file';
export * from './space-file';
export { numberIn } from './tables/cells';
export { npyBytes } from './numpy/write-npy';
