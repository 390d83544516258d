export * from './miss-count';
export * from './walk';
