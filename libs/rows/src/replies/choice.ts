export interface Alternative {
  readonly text: string;
  readonly logprob: number;
}

/** A token as a server sent it. */
export interface RawToken extends Alternative {
  readonly bytes?: readonly number[];
  readonly alternatives: readonly Alternative[];
}

/** One answer of a reply, in the form that every server's shape is brought to. */
export interface RawChoice {
  readonly index: number;
  readonly text?: string;
  readonly tokens?: readonly RawToken[];
  /** The text starts with the prompt. */
  readonly isEcho?: boolean;
  /** The model declined, so that any text before this is no answer. */
  readonly isRefusal?: boolean;
  /** Its tokens may start with reasoning that the text leaves out. */
  readonly hasReasoning?: boolean;
  /** It is no chunk of a stream. */
  readonly isWhole?: boolean;
  /** It ends its answer, unless more comes under the same `replyId`. */
  readonly isLast?: boolean;
  readonly replyId?: unknown;
  /** The request option that would have given log-probabilities. */
  readonly option: string;
}

/** A token placed in its answer's text. The tokens of one split character share its span. */
export interface Token {
  readonly start: number;
  readonly end: number;
  readonly logprob: number;
  readonly alternatives: readonly Alternative[];
}

export interface Choice extends Pick<RawChoice, 'isEcho' | 'option'> {
  readonly text: string;
  readonly tokens?: readonly Token[];
}
