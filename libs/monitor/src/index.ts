export type { FeedbackPoint } from './history';
export * from './monitor';
export * from './observer';
export * from './profile-builder';
