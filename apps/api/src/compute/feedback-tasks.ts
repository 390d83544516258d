import { keepOnceLoaded } from '@hedgeset/assets';
import type { Model, Row } from '@hedgeset/public';
import { InputError } from '@hedgeset/errors';
import { creditOf, kindOf, type Engine, type Example, type Outcome } from '@hedgeset/kinds';
import { asRow, engineFor, stepsOf, type ModelFile } from '@hedgeset/model';
import { mapRows, openExamples, trueLabelSplitter, type LabelReader } from '@hedgeset/pipeline';
import { seededRandom, shuffled, sum } from '@hedgeset/stats';
import type { FeedbackDto } from '../http/requests.dto';
import { digestOf } from '../monitor/digest';
import type { Limits } from '../settings';
import type { KeptRows } from '../storage/feedback.repository';
import { packRows } from './row-frames';
import { open, type SharedModel } from './shared-model';

export interface FeedbackTask {
  readonly model: SharedModel;
  readonly body: FeedbackDto;
  readonly wantsDigest: boolean;
}

export interface AssessedFeedback extends KeptRows {
  /** The share of each row that its set covered; NaN where the model abstained. */
  readonly held: Float64Array;
  readonly digest?: string;
  readonly brief?: boolean;
  readonly warnings: readonly string[];
}

/** How many standard deviations more equal neighbours than chance gives mark a batch as sorted. */
const SORTED_DEVIATIONS = 5;

/** Kept in place of a label outside the space, which could be a class if it were read as an id. */
const OUTSIDE = '(not in the space)';

const engines = new WeakMap<Model, () => Promise<Engine>>();

export async function assessFeedback(
  { model: shared, body: { brief, ...body }, wantsDigest }: FeedbackTask,
  limits: Limits,
): Promise<AssessedFeedback> {
  const { model } = open(shared);
  const file = model.toJSON();
  if (!engines.has(model))
    engines.set(
      model,
      keepOnceLoaded(() => engineFor(file)),
    );
  const { examples, labels, unsettled, warnings } = await openExamples(body, file, file);
  const truths: (readonly number[])[] = [];
  async function* watched(): AsyncGenerator<Example> {
    for await (const example of examples) {
      truths.push(example.truth);
      yield example;
    }
  }
  const task = { name: 'assess', step: stepsOf(file, file.threshold, file.conditional) } as const;
  const held: number[] = [];
  for await (const outcomes of mapRows(await engines.get(model)!(), task, watched(), {
    threads: 1,
  }))
    held.push(...outcomes.map(heldOf));
  if (held.length === 0)
    throw new InputError('too_few_rows', 'There are no rows to evaluate; give at least 1.');

  // The window and the alarm both cut batches, and no part of one in class order is a fair sample.
  const given = [...held.keys()];
  const order = isSorted(truths) ? shuffled(given, seededRandom(given.length)) : given;
  const relabel = labelsAsIds(file, labels);
  const rowAt = (i: number): Row => relabel(asRow(body.rows[order[i]], order[i]), truths[order[i]]);
  return {
    ...packRows(order.length, rowAt, limits),
    held: Float64Array.from(order, (position) => held[position]),
    digest: wantsDigest ? digestOf(body) : undefined,
    brief,
    // Only where the model's own statement does not say how these rows count.
    warnings: [...warnings, ...(file.innerLabels ? [] : unsettled.statements(['inner']))],
  };
}

function heldOf(outcome: Outcome): number {
  return outcome.abstained ? NaN : creditOf(outcome);
}

function isSorted(truths: readonly (readonly number[])[]): boolean {
  const counts = new Map<number | undefined, number>();
  for (const [first] of truths) counts.set(first, (counts.get(first) ?? 0) + 1);
  const expected = sum([...counts.values()].map((count) => count * (count - 1))) / truths.length;
  const repeats = truths.filter(([first], i) => i > 0 && first === truths[i - 1][0]).length;
  return repeats > expected + SORTED_DEVIATIONS * Math.sqrt(expected + 1);
}

/** Each request may write its labels in its own way, and a calibration reads all of them in one. */
function labelsAsIds(
  { space, multiLabel }: ModelFile,
  reader: LabelReader,
): (row: Row, truth: readonly number[]) => Row {
  const { classes, order, reading } = kindOf(space);
  const labels = reading?.labels;
  if (labels?.references || (order === undefined && reader.kind === 'id')) return (row) => row;
  const split = multiLabel && trueLabelSplitter(space);
  return (row, truth) => {
    const ids = truth.map((column) => classes.idOf(column));
    if (split)
      return { ...row, label: [...ids, ...(split(row.label).innerLabels ?? []).map(String)] };
    if (ids.length <= 1) return { ...row, label: ids[0] ?? OUTSIDE };
    const inner = new Map(reader.innerNodesIn(row.label));
    const below = new Set([...inner.values()].flat());
    return { ...row, label: [...inner.keys(), ...ids.filter((_, i) => !below.has(truth[i]))] };
  };
}
