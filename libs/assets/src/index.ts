export * from './host';
export * from './keep-once-loaded';
export * from './source';
