export * from './probabilities';
export * from './row';
export * from './row-shapes';
export * from './samples';
export * from './scored-lists';
export * from './values';
export * from './replies/read-reply';
export * from './replies/reasoning';
export type { Choice, Token } from './replies/choice';
