export * from './monitor';
export * from './observer';
export * from './profile-builder';
