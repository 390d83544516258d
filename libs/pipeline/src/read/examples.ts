import { InputError, locate } from '@hedgeset/errors';
import { Batched, batchesOf, mapEach, type Batches } from '@hedgeset/formats';
import {
  bestColumn,
  isRowScores,
  kindOf,
  type AnySpace,
  type Example,
  type FitChoice,
  type Input,
  type Recipe,
} from '@hedgeset/kinds';
import { EvidenceReader, readerFor, readInput, type LabelHabit } from '@hedgeset/model';
import { settingsOf } from '@hedgeset/options';
import {
  badRow,
  faultOf,
  ORIGIN,
  placeOf,
  tallyReplies,
  type BadRow,
  type FileRow,
} from '@hedgeset/rows';
import { LABEL_OPTIONS, LabelReader, type LabelOptions, type Seen } from './label-reader';
import { LogitCheck } from './logit-check';
import { aboutUnknownColumns, openRows, type Rows } from './open-rows';
import type { SanityCheck } from './sanity-check';
import { settleNotation } from './settle-notation';
import { refuseInnerLabel, UnsettledLabels } from './unsettled-labels';
import { trueLabelSplitter, type TrueLabels } from './true-labels';

/** How many scores may wait in memory for a label that shows how the labels are written. */
const MOST_WAITING_SCORES = 20_000_000;
/** With this many rows waiting, and at each doubling, the scores are asked whether labels count from 0. */
const ROWS_BEFORE_A_LOOK = 1000;

export interface ExampleSource extends LabelOptions {
  /** Labelled rows. They are read once. */
  readonly rows: Rows;
  /** @internal Keeps what an LLM said, to show beside a row's set. */
  readonly keepsReplies?: boolean;
}

export interface OpenExamples {
  /** With its classes known. */
  readonly space: AnySpace;
  readonly examples: AsyncIterable<Example>;
  readonly labels: LabelReader;
  /** These two are complete once every example has been read. */
  readonly unsettled: UnsettledLabels;
  readonly warnings: readonly string[];
}

/** What it takes to read a row. */
export type Reading = Pick<Recipe, 'space' | 'scoreType' | 'multiLabel' | 'abstention'> &
  FitChoice & { readonly keepsReplies?: boolean; readonly conditional?: { readonly by: string } };

export async function openExamples(
  source: ExampleSource,
  reading: Reading,
  usual?: LabelHabit,
): Promise<OpenExamples> {
  const given = await openRows(source.rows, reading.space, Boolean(reading.multiLabel));
  // A calibrated model has its habits, and never settles anything anew.
  const { space, rows, isUnordered, ...opened } = usual
    ? given
    : await settleNotation(given, source);
  const { labelKind } = settingsOf(LABEL_OPTIONS, source);
  const labels = new LabelReader(
    space,
    labelKind,
    isUnordered,
    usual,
    reading.multiLabel !== undefined,
    reading.abstention?.outsideLabels !== undefined,
  );
  const warnings: string[] = [];
  const unsettled = new UnsettledLabels();
  async function* examples(): Batches<Example> {
    const logits = new LogitCheck(reading.scoreType);
    const { fit, keepsReplies } = source as ExampleSource & FitChoice;
    yield* batchesOf(
      readExamples(rows, { ...reading, space, fit, keepsReplies }, labels, logits, unsettled),
    );
    warnings.push(...opened.warnings, ...unsettled.warnings());
    if (!usual) warnings.push(...logits.warnings());
    if (
      labels.kind === 'position-from-1' &&
      usual?.labelKind !== labels.kind &&
      labelKind === undefined
    )
      warnings.push('The labels were read as column positions counted from 1.');
  }
  return { space, examples: new Batched(examples()), labels, unsettled, warnings };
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
      // Probabilities that lack a class fall short of 1, and the run ends before any warning.
      const unknown = (row as FileRow)[ORIGIN]?.unknownColumns;
      if (unknown?.length && error instanceof InputError)
        throw new InputError(error.code, `${error.message} ${aboutUnknownColumns(unknown)}`);
      throw error;
    }
  };
  return (row, position) => {
    const input = readInput(row, position, checked);
    return reading.keepsReplies ? { ...input, replies: tallyReplies(row) } : input;
  };
}

/** With `keepGoing` a `BadRow` may stand for an input, and only a task with `keepGoing` may take them. */
export function readInputs(
  rows: AsyncIterable<FileRow>,
  reading: Reading,
  {
    keepGoing,
    check,
    onWarning,
  }: { keepGoing?: boolean; check?: SanityCheck; onWarning?: (warning: string) => void } = {},
): AsyncIterable<Input> {
  const logits = new LogitCheck(reading.scoreType);
  const read = inputReader(reading, logits);
  let count = 0;
  const inputs = mapEach(rows, (row) => {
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
    return input as Input;
  });
  async function* batches(): Batches<Input> {
    yield* inputs.batches;
    for (const warning of logits.warnings()) onWarning?.(warning);
  }
  return new Batched(batches());
}

interface Waiting extends Seen {
  readonly input: Input;
  readonly innerTruth: TrueLabels['innerTruth'];
  readonly place: () => string;
}

/** Rows wait, in order, for as long as their labels could still mean two things. */
export function readExamples(
  rows: AsyncIterable<FileRow>,
  reading: Reading,
  labels: LabelReader,
  logits?: LogitCheck,
  unsettled?: UnsettledLabels,
): AsyncIterable<Example> {
  const isByClass = /class|cluster/.test(reading.conditional?.by ?? '');
  const settle = (
    input: Input,
    label: unknown,
    truth: Example['truth'],
    innerTruth: Example['innerTruth'],
  ): Example => {
    let example = exampleOf(input, truth, innerTruth);
    if (truth.length === 0 && !reading.multiLabel) example = { ...example, unsettled: 'outside' };
    else if (truth.length > 1 && labels.innerNodesIn(label).length > 0)
      example = { ...example, unsettled: 'inner' };
    if (isByClass) refuseInnerLabel(example);
    unsettled?.add(example, label);
    return example;
  };
  let waiting: Waiting[] = [];
  let waitingScores = 0;
  let nextLook = ROWS_BEFORE_A_LOOK;
  function* release(mustSettle: boolean): Generator<Example> {
    if (waiting.length >= (mustSettle ? 1 : nextLook)) labels.vote(waiting, mustSettle);
    if (mustSettle && waiting.length > 0)
      at(waiting[0].place, () => labels.refuseIfCountedFrom1(waiting));
    if (waiting.length >= nextLook) {
      labels.ruleOutCountingFrom1(waiting);
      nextLook *= 2;
    }
    let released = 0;
    for (const { input, innerTruth, label, readings, place } of waiting) {
      const truth =
        labels.settled(readings) ??
        (mustSettle ? at(place, () => labels.settleNow(label, readings)) : undefined);
      if (truth === undefined) break;
      waitingScores -= input.scores.values.length;
      released++;
      yield settle(input, label, truth, innerTruth);
    }
    if (released > 0) waiting = waiting.slice(released);
  }

  const read = inputReader(reading, logits);
  const rules = kindOf(reading.space).reading?.labels;
  const split = reading.multiLabel && trueLabelSplitter(reading.space);
  let count = 0;
  function* examplesIn(batch: Iterable<FileRow>): Generator<Example> {
    for (const row of batch) {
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
      const readings = at(place, () => labels.read(label, hasColumns, origin?.headerOrder));
      const truth = waiting.length === 0 && labels.settled(readings);
      if (truth) {
        yield settle(input, label, truth, innerTruth);
        continue;
      }
      waiting.push({ input, innerTruth, label, place, readings, best: bestColumn(input.scores) });
      waitingScores += input.scores.values.length;
      yield* release(waitingScores > MOST_WAITING_SCORES);
    }
  }
  async function* batches(): Batches<Example> {
    for await (const batch of batchesOf(rows)) yield examplesIn(batch);
    yield release(true);
  }
  return new Batched(batches());
}

/** Field by field, as a spread would cost more than the rest of a short row. */
function exampleOf(
  { id, scores, group, caption, replies }: Input,
  truth: Example['truth'],
  innerTruth: Example['innerTruth'],
): Example {
  const example = { id, scores, group, caption, replies, truth };
  return innerTruth ? { ...example, innerTruth } : example;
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
