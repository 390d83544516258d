/** A syntax tree without layout, comments, quote style or redundant punctuation. */
export interface SyntaxNode {
  readonly kind: string;
  /** Offsets in the parsed text, in UTF-16 code units. */
  readonly start: number;
  readonly end: number;
  /** With the brackets around it, if it has some that only group. */
  readonly outerStart?: number;
  readonly outerEnd?: number;
  /** How many of those brackets the code leaves open. */
  readonly openBrackets?: number;
  /** What else sets it apart from a node of the same kind, text and children. */
  readonly notes?: string;
  /** A leaf's text; empty for other nodes. */
  readonly text: string;
  readonly children: readonly SyntaxNode[];
  /** A keyword, operator or bracket: part of its parent's shape, and never a hole. */
  readonly isToken: boolean;
  /** Its children are statements, arguments or elements, of which a hole may stand for any number. */
  readonly isList: boolean;
}
