/** All that the parser needs to be told of a language. */
export interface LanguageRules {
  /** Tree-sitter's grammars, tried in turn. */
  readonly grammars: readonly string[];
  /** What a Markdown fence calls it. */
  readonly fenceTag: RegExp;
  /** A reply that parses whole is all code, though it has a fence, which may lie within a string. */
  readonly mayHoldFences: boolean;
  /** Matches comments, strings and brackets, so that brackets within the first two are passed over. */
  readonly pieces: RegExp;
  /** The marks that a string may escape with no change of meaning. */
  readonly quotes: string;
  /** What lets a completion parse that stops at a block's header. */
  readonly emptyBlock: string;
}

const SCRIPT: LanguageRules = {
  // Angle-bracket casts and JSX need different grammars.
  grammars: ['typescript', 'tsx'],
  fenceTag: /^(?:[tj]sx?|[cm][tj]s|typescript|javascript|node)$/i,
  // Fences would parse as templates.
  mayHoldFences: false,
  pieces:
    /\/\/.*|\/\*[^]*?(?:\*\/|$)|`(?:\\[^]|[^`\\])*`?|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|\\.|[()[\]{}]/g,
  quotes: '"\'`',
  emptyBlock: '{}',
};

export type Language = keyof typeof LANGUAGES;

export const LANGUAGES = {
  python: {
    grammars: ['python'],
    fenceTag: /^py(?:thon)?\d?$/i,
    mayHoldFences: true,
    pieces:
      /#.*|"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|[()[\]{}]/g,
    quotes: '"\'',
    emptyBlock: '',
  },
  typescript: SCRIPT,
  javascript: SCRIPT,
} satisfies Record<string, LanguageRules>;
