import { InputError, locate, quote } from '@hedgeset/errors';
import { ORIGIN, placeOf, type FileRow } from '@hedgeset/formats';
import type { RowScores } from '@hedgeset/solver';
import type { LabelReader, Readings } from './label-reader';
import type { ScoreReader } from './score-reader';

/** A checked row. */
export interface Input {
  readonly id: string | number;
  readonly scores: RowScores;
}

/** A checked row with the columns that count as right. */
export interface Example extends Input {
  readonly truth: readonly number[];
}

/** How many scores may wait in memory for a label that shows how the labels are written. */
const MOST_WAITING_SCORES = 20_000_000;

export function readInput(row: FileRow, position: number, reader: ScoreReader): Input {
  try {
    const id: unknown = row.id ?? position;
    if (typeof id !== 'string' && typeof id !== 'number') {
      throw new InputError('invalid_scores', `its id is ${quote(id)}. Use text or a number.`);
    }
    return { id, scores: reader.read(row.scores) };
  } catch (error) {
    throw locate(error, placeOf(row[ORIGIN], position));
  }
}

export async function* readInputs(
  rows: AsyncIterable<FileRow>,
  reader: ScoreReader,
): AsyncGenerator<Input> {
  let position = 0;
  for await (const row of rows) yield readInput(row, position++, reader);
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
  scores: ScoreReader,
  labels: LabelReader,
): AsyncGenerator<Example> {
  let waiting: Waiting[] = [];
  let waitingScores = 0;
  function* release(mustSettle: boolean): Generator<Example> {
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

  let count = 0;
  for await (const row of rows) {
    const position = count++;
    const input = readInput(row, position, scores);
    const { label, [ORIGIN]: origin } = row;
    const place = placeOfLabel(origin, position);
    waiting.push({ input, label, place, readings: at(place, () => labels.read(label)) });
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
