import { requireChoice } from '@hedgeset/errors';

const LANGUAGES = ['python', 'typescript', 'javascript'] as const;
export type Language = (typeof LANGUAGES)[number];

export interface CodeSpace {
  readonly kind: 'code';
  readonly language: Language;
}

/** Programs. Each completion's syntax tree is its own space, and a node is a hole cut in it. */
export function code(language: Language): CodeSpace {
  return Object.freeze({
    kind: 'code',
    language: requireChoice('The language', language, LANGUAGES),
  });
}
