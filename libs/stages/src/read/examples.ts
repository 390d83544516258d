import { InputError, locate } from '@hedgeset/errors';
import {
  bestColumn,
  isRowScores,
  kindOf,
  type AnySpace,
  type Example,
  type FitChoice,
  type Input,
  type ReaderUse,
  type Recipe,
} from '@hedgeset/kinds';
import { EvidenceReader, readerFor, readInput, type LabelHabit } from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import { badRow, faultOf, ORIGIN, placeOf, type BadRow, type FileRow } from '@hedgeset/rows';
import { LABEL_OPTIONS, LabelReader, type LabelOptions, type Readings } from './label-reader';
import { LogitCheck } from './logit-check';
import { openRows, type Rows } from './open-rows';
import type { SanityCheck } from './sanity-check';
import { settleNotation } from './settle-notation';
import { trueLabelSplitter, type TrueLabels } from './true-labels';

/** How many scores may wait in memory for a label that shows how the labels are written. */
const MOST_WAITING_SCORES = 20_000_000;

export interface ExampleSource extends LabelOptions {
  /** Labelled rows. They are read once. */
  readonly rows: Rows;
}

export interface OpenExamples {
  /** With its classes known. */
  readonly space: AnySpace;
  readonly examples: AsyncIterable<Example>;
  readonly labels: LabelReader;
  /** Complete once every example has been read. */
  readonly warnings: readonly string[];
}

/** What it takes to read a row. */
export type Reading = Pick<Recipe, 'space' | 'scoreType' | 'multiLabel'> & ReaderUse;

export async function openExamples(
  source: ExampleSource,
  reading: Reading,
  usual?: LabelHabit,
): Promise<OpenExamples> {
  const unsettled = await openRows(source.rows, reading.space, Boolean(reading.multiLabel));
  // A calibrated model has its habits, and never settles anything anew.
  const { space, rows, isUnordered, ...opened } = usual
    ? unsettled
    : await settleNotation(unsettled, source);
  const { labelKind } = settingsOf(LABEL_OPTIONS, source);
  const labels = new LabelReader(
    space,
    labelKind,
    isUnordered,
    usual,
    reading.multiLabel !== undefined,
  );
  const warnings = [...opened.warnings];
  async function* examples(): AsyncGenerator<Example> {
    const logits = new LogitCheck(reading.scoreType);
    const { fit } = source as FitChoice;
    yield* readExamples(rows, { ...reading, space, fit }, labels, logits);
    if (!usual) warnings.push(...logits.warnings());
    if (labels.kind === 'position-from-1' && labelKind === undefined)
      warnings.push('The labels were read as column positions counted from 1.');
  }
  return { space, examples: examples(), labels, warnings };
}

/** Reads each row of one run. */
function inputReader(
  reading: Reading,
  logits = new LogitCheck(reading.scoreType),
): (row: FileRow, position: number) => Input {
  const read = readerFor(reading);
  const checked: EvidenceReader = (row) => {
    logits.add(row.scores);
    try {
      return read(row);
    } catch (error) {
      logits.refuseTotals(row.scores);
      throw error;
    }
  };
  return (row, position) => readInput(row, position, checked);
}

/** With `keepGoing` a `BadRow` may stand for an input, and only a task with `keepGoing` may take them. */
export async function* readInputs(
  rows: AsyncIterable<FileRow>,
  reading: Reading,
  {
    keepGoing,
    check,
    onWarning,
  }: { keepGoing?: boolean; check?: SanityCheck; onWarning?: (warning: string) => void } = {},
): AsyncGenerator<Input> {
  const logits = new LogitCheck(reading.scoreType);
  const read = inputReader(reading, logits);
  let count = 0;
  for await (const row of rows) {
    const position = count++;
    let input: Input | BadRow;
    try {
      const fault = faultOf(row);
      if (fault) throw new InputError(fault.code, fault.message);
      input = read(row, position);
      check?.addUnlabelled(input);
    } catch (error) {
      // The wrong score type is the fault of every row, including those that got a set.
      if (!keepGoing || logits.hasRefused) throw error;
      input = badRow(['string', 'number'].includes(typeof row.id) ? row.id! : position, error);
    }
    yield input as Input;
  }
  for (const warning of logits.warnings()) onWarning?.(warning);
}

interface Waiting {
  readonly input: Input;
  readonly label: unknown;
  readonly readings: Readings;
  readonly place: () => string;
}

/** Rows wait, in order, for as long as their labels could still mean two things. */
export async function* readExamples(
  rows: AsyncIterable<FileRow>,
  reading: Reading,
  labels: LabelReader,
  logits?: LogitCheck,
): AsyncGenerator<Example> {
  let waiting: Waiting[] = [];
  let waitingScores = 0;
  function* release(mustSettle: boolean): Generator<Example> {
    if (mustSettle && waiting.length > 0) {
      const seen = waiting.map(({ input, readings }) => ({
        readings,
        best: bestColumn(input.scores),
      }));
      at(waiting[0].place, () => labels.refuseIfCountedFrom1(seen));
    }
    let released = 0;
    for (const { input, label, readings, place } of waiting) {
      const truth =
        labels.settled(readings) ??
        (mustSettle ? at(place, () => labels.settleNow(label, readings)) : undefined);
      if (truth === undefined) break;
      waitingScores -= input.scores.values.length;
      released++;
      yield { ...input, truth };
    }
    if (released > 0) waiting = waiting.slice(released);
  }

  const read = inputReader(reading, logits);
  const rules = kindOf(reading.space).labels;
  const split = reading.multiLabel && trueLabelSplitter(reading.space);
  let count = 0;
  for await (const row of rows) {
    const position = count++;
    const input = read(row, position);
    const origin = row[ORIGIN];
    const place = placeOfLabel(origin, position);
    if (rules?.references) {
      const references = at(place, () => rules.references!(row));
      yield { ...input, truth: [], references, isTested: rules.isTested?.(row) };
      continue;
    }
    const hasColumns = isRowScores(input.scores);
    const { label, innerTruth }: TrueLabels = split ? split(row.label) : { label: row.label };
    waiting.push({
      input: { ...input, ...(innerTruth && { innerTruth }) },
      label,
      place,
      readings: at(place, () => labels.read(label, hasColumns, origin?.headerOrder)),
    });
    waitingScores += input.scores.values.length;
    for (const example of release(waitingScores > MOST_WAITING_SCORES)) yield example;
  }
  yield* release(true);
}

function placeOfLabel(origin: FileRow[typeof ORIGIN], position: number): () => string {
  return () => placeOf(origin?.labelFile ? { file: origin.labelFile } : origin, position);
}

function at<Result>(place: () => string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw locate(error, place());
  }
}
