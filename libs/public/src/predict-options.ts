import { ANSWER_OPTIONS, type AnswerOptions } from '@hedgeset/model';
import { flagOption, withDefault, type OptionTable } from '@hedgeset/options';
import type { RunOptions } from '@hedgeset/pipeline';

export interface PredictOptions extends RunOptions, AnswerOptions {
  /** A bad row gives `{ id, error }` in its place, and the rest are still predicted. */
  readonly keepGoing?: boolean;
  /** Called after the last row, with each sign that the rows are not what was meant. */
  readonly onWarning?: (warning: string) => void;
}

export const PREDICT_OPTIONS = {
  ...ANSWER_OPTIONS,
  keepGoing: withDefault(false, flagOption('report a bad row in its place, and go on')),
} satisfies OptionTable<Pick<PredictOptions, 'keepGoing' | 'detail'>>;
