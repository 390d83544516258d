import { InputError, locate, quote } from '@hedgeset/errors';
import { ORIGIN, placeOf, type FileRow } from '@hedgeset/formats';

import { argmax } from '@hedgeset/stats';
import type { Space } from '@hedgeset/dag';
import type { Recipe } from '../recipe';
import { LabelReader, type LabelHabit, type LabelOptions, type Readings } from './label-reader';
import { LogitCheck } from './logit-check';
import { openRows, type Rows } from './open-rows';
import { EvidenceReader, type Evidence } from './evidence-reader';

/** A checked row. */
export interface Input {
  readonly id: string | number;
  readonly scores: Evidence;
  readonly group?: string;
  /** The row's text or question, or the end of its prefix, for showing beside its set. */
  readonly caption?: string;
}

/** A checked row with the columns that count as right. */
export interface Example extends Input {
  readonly truth: readonly number[];
  /** For code, in place of columns: the completions that count as right. */
  readonly references?: readonly string[];
}

/** How many scores may wait in memory for a label that shows how the labels are written. */
const MOST_WAITING_SCORES = 20_000_000;

const LONGEST_CAPTION = 500;

export interface ExampleSource extends LabelOptions {
  /** Labelled rows. They are read once. */
  readonly rows: Rows;
}

export interface OpenExamples {
  /** With its classes known. */
  readonly space: Space;
  readonly reader: EvidenceReader;
  readonly examples: AsyncIterable<Example>;
  readonly labels: LabelReader;
  /** Complete once every example has been read. */
  readonly warnings: readonly string[];
}

export async function openExamples(
  source: ExampleSource,
  { space: given, scoreType }: Pick<Recipe, 'space' | 'scoreType'>,
  usual?: LabelHabit,
): Promise<OpenExamples> {
  const { space, rows, isUnordered, ...opened } = await openRows(source.rows, given);
  const reader = new EvidenceReader(space, scoreType);
  const labels = new LabelReader(space, source.labelKind, isUnordered, usual);
  const warnings = [...opened.warnings];
  async function* examples(): AsyncGenerator<Example> {
    yield* readExamples(rows, reader, labels);
    if (labels.kind === 'position-from-1' && source.labelKind === undefined)
      warnings.push('The labels were read as column positions counted from 1.');
  }
  return { space, reader, examples: examples(), labels, warnings };
}

export function readInput(
  row: FileRow,
  position: number,
  reader: EvidenceReader,
  logits?: LogitCheck,
): Input {
  try {
    logits?.add(row.scores);
    const id: unknown = row.id ?? position;
    if (typeof id !== 'string' && typeof id !== 'number') {
      throw new InputError('invalid_scores', `its id is ${quote(id)}. Use text or a number.`);
    }
    const { group, text, question, prefix } = row as Record<string, unknown>;
    const caption =
      typeof prefix === 'string' ? prefix.slice(-LONGEST_CAPTION) : (text ?? question);
    return {
      id,
      scores: reader.read(row),
      group:
        ['string', 'number', 'boolean'].includes(typeof group) && group !== ''
          ? String(group)
          : undefined,
      caption: typeof caption === 'string' ? caption.slice(0, LONGEST_CAPTION) : undefined,
    };
  } catch (error) {
    throw locate(error, placeOf(row[ORIGIN], position));
  }
}

export async function* readInputs(
  rows: AsyncIterable<FileRow>,
  reader: EvidenceReader,
): AsyncGenerator<Input> {
  const logits = new LogitCheck(reader.type);
  let position = 0;
  for await (const row of rows) yield readInput(row, position++, reader, logits);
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
  scores: EvidenceReader,
  labels: LabelReader,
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

  const logits = new LogitCheck(scores.type);
  let count = 0;
  for await (const row of rows) {
    const position = count++;
    const input = readInput(row, position, scores, logits);
    const { label, [ORIGIN]: origin } = row;
    const place = placeOfLabel(origin, position);
    if (input.scores.kind === 'completion') {
      yield { ...input, truth: [], references: at(place, () => referencesIn(label)) };
      continue;
    }
    const hasColumns = input.scores.kind !== 'answers';
    waiting.push({
      input,
      label,
      place,
      readings: at(place, () => labels.read(label, hasColumns, origin?.headerOrder)),
    });
    waitingScores += input.scores.values.length;
    for (const example of release(waitingScores > MOST_WAITING_SCORES)) yield example;
  }
  yield* release(true);
}

/** The best-scored column, where the row has scores by column. */
export function bestColumn(scores: Evidence): number | undefined {
  if (scores.kind === 'sparse') return scores.columns[argmax(scores.values)];
  return scores.kind === 'dense' ? argmax(scores.values) : undefined;
}

function referencesIn(label: unknown): string[] {
  const references: unknown[] = Array.isArray(label) ? label : [label];
  if (references.length > 0 && references.every((text) => typeof text === 'string'))
    return references;
  throw new InputError(
    'invalid_label',
    `the label is ${quote(label)}. Give the right completion as text, or a list of them.`,
  );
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
