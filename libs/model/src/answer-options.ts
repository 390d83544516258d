import { flagOption, withDefault, type OptionTable } from '@hedgeset/options';

export interface AnswerOptions {
  /** Adds `best` to a set, `path` and `top` to a hierarchy's nodes, and `suggestion` to an abstention. */
  readonly detail?: boolean;
}

export const ANSWER_OPTIONS = {
  detail: withDefault(
    false,
    flagOption(
      "add the best guess, each node's path and likeliest classes, and what an abstention withheld",
    ),
  ),
} satisfies OptionTable<AnswerOptions>;
