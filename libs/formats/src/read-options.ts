import type { Classes } from '@hedgeset/dag';
import { choiceOption, flagOption, textOption, type OptionTable } from '@hedgeset/options';
import type { Source } from './bytes/source';

/** What a file cannot say about itself. Each is needed only when a message asks for it. */
export interface ReadOptions {
  /** A file with one label for each row. */
  readonly labels?: Source;
  /** For top-k scores as two arrays: the file with each score's column position. */
  readonly indices?: Source;
  /** For text that is neither UTF-8 nor UTF-16, such as "windows-1252". */
  readonly encoding?: string;
  /** Whether a table's first row names its columns. */
  readonly header?: boolean;
  /** Whether score columns are matched to classes by their names or taken as they stand. */
  readonly columnOrder?: 'names' | 'position';
  /** Which of an .npz file's arrays holds the scores. */
  readonly array?: string;
  /** Which of a workbook's sheets to read. */
  readonly sheet?: string;
  /** @internal Hears each thing that was decided about the file, for `inspect`. */
  readonly onNote?: (topic: string, decision: string) => void;
}

export const READ_OPTIONS = {
  array: textOption('the array of an .npz file that holds the scores'),
  sheet: textOption('the sheet of a workbook to read'),
  encoding: textOption('the code page of text that is not Unicode, such as windows-1252'),
  header: flagOption("a table's first row names its columns"),
  columnOrder: choiceOption(
    ['names', 'position'] as const,
    "how a table's columns match the classes",
  ),
} satisfies OptionTable<Omit<ReadOptions, 'labels' | 'indices' | 'onNote'>>;

export interface ReadContext extends ReadOptions {
  /** A row that cannot be read is passed on as an `unreadRow`. */
  readonly keepGoing?: boolean;
  /** None for a flat space that is waiting for the rows to name them. */
  readonly classes: Classes;
  /** They are every node of a hierarchy with no column order, and a header picks the classes among them. */
  readonly picksClasses?: boolean;
  /** A lone score column holds a regression model's estimates. */
  readonly takesEstimates?: boolean;
  /** A row has any number of labels, so a line of a label file may be "a;b", or blank. */
  readonly hasLabelLists?: boolean;
}
