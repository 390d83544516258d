import { on } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import type { PredictionSet, Source } from '@hedgeset/public';
import type { FullEvaluation } from '@hedgeset/evaluation';
import { readRows } from '@hedgeset/formats';
import { Problem } from '../http/problem';
import type { LabelledRowsDto, RowsDto } from '../http/requests.dto';
import { digestOf } from '../monitor/digest';
import { batchesOf, linesOf, locateBatch, spooledRows, type Batch } from '../predictions/batches';
import { membersNpy } from '../predictions/members';
import { predictFile } from '../predictions/predict-file';
import {
  predictRows,
  trafficOf,
  withQuery,
  type Asked,
  type Prediction,
} from '../predictions/predict-rows';
import { spooledSource } from '../predictions/spool';
import type { Limits } from '../settings';
import { encode, encodedIn, encodeJson } from './encoding';
import { open, type SharedModel } from './shared-model';
import { packTraffic, type PackedTraffic } from './packed-traffic';

export interface Predicted {
  readonly answer: Uint8Array;
  readonly traffic: PackedTraffic;
}

export interface PredictTask {
  readonly model: SharedModel;
  readonly body: RowsDto;
  readonly query?: Asked;
  readonly mostScores: number;
  /** For a batch of a stream, the number of rows before it. */
  readonly rowsBefore?: number;
  /** Answers with a boolean array of rows by classes. */
  readonly wantsMembers?: boolean;
}

export interface ArrayTask extends Omit<PredictTask, 'body' | 'rowsBefore'> {
  readonly path: string;
  readonly query: Asked;
}

export interface StreamTask {
  readonly model: SharedModel;
  /** The rows are in the body, or else in the file. */
  readonly body?: RowsDto;
  readonly path?: string;
  readonly query: Asked;
  /** Each message asks for a batch, and says how many scores the monitor wants of it. */
  readonly port: MessagePort;
}

export interface EvaluateTask {
  readonly model: SharedModel;
  readonly body: LabelledRowsDto;
}

export interface EvaluateFilesTask {
  readonly model: SharedModel;
  /** The form's other fields. */
  readonly body: Omit<LabelledRowsDto, 'rows'>;
  readonly paths: { readonly scores: string; readonly labels?: string; readonly indices?: string };
}

const ON_THIS_THREAD = { threads: 1 };

export async function predict(task: PredictTask): Promise<Predicted> {
  const { model, mostScores, rowsBefore } = task;
  const body = withQuery(task.body, task.query);
  const { rows } = body;
  refuseMoreThanMembers(task, body);
  const { model: opened, observer } = open(model);
  const prediction = await predictRows(opened, body);
  return {
    answer:
      rowsBefore === undefined
        ? wholeAnswer(task, prediction)
        : encode(linesOf({ rows, rowsBefore }, prediction.sets)),
    traffic: packTraffic(trafficOf(observer, rows, prediction, mostScores), observer.classCount),
  };
}

export async function predictArray(task: ArrayTask, limits: Limits): Promise<Predicted> {
  refuseMoreThanMembers(task, task.query);
  const opened = open(task.model);
  const rows = spooledRows(task.path, opened.model.space, limits, task.query.keepGoing);
  const { prediction, traffic } = await predictFile(
    opened,
    rows,
    task.query,
    task.mostScores,
    limits,
  );
  return {
    answer: wholeAnswer(task, prediction),
    traffic: packTraffic(traffic, opened.observer.classCount),
  };
}

function refuseMoreThanMembers(task: PredictTask | ArrayTask, { keepGoing, detail }: Asked): void {
  if (!task.wantsMembers || !(keepGoing || detail)) return;
  throw new Problem(
    400,
    'invalid_request',
    keepGoing
      ? 'An array has no place for a bad row. Leave out keepGoing, or ask for JSON.'
      : 'An array has no place for detail. Leave it out, or ask for JSON.',
  );
}

function wholeAnswer(
  { model, wantsMembers }: PredictTask | ArrayTask,
  prediction: Prediction,
): Uint8Array {
  return wantsMembers
    ? membersNpy(open(model).model.space, prediction.sets as PredictionSet[])
    : encodeJson({ version: model.version, ...prediction });
}

export async function predictStream(
  { model, body, path, port, query }: StreamTask,
  limits: Limits,
): Promise<void> {
  const { keepGoing, detail } = body ? withQuery(body, query) : query;
  const asked = on(port, 'message');
  const nextWish = async (): Promise<number> => ((await asked.next()).value as [number])[0];
  const answer = ({ rows, rowsBefore }: Batch, mostScores: number): Promise<Predicted> =>
    locateBatch(
      rowsBefore,
      predict({ model, body: { rows, keepGoing, detail }, mostScores, rowsBefore }),
    );
  try {
    const rows = body?.rows ?? spooledRows(path!, open(model).model.space, limits, keepGoing);
    // Waiting after each batch also means that it has arrived before the task ends.
    let mostScores = await nextWish();
    for await (const batch of batchesOf(rows)) {
      const predicted = await answer(batch, mostScores);
      port.postMessage(predicted, encodedIn(predicted));
      mostScores = await nextWish();
    }
  } finally {
    port.close();
  }
}

function evaluation({ model, body: { rows, labelKind } }: EvaluateTask): Promise<FullEvaluation> {
  return open(model).model.evaluate(rows, { ...ON_THIS_THREAD, labelKind });
}

export async function evaluate(task: EvaluateTask): Promise<Uint8Array> {
  return encodeJson({ version: task.model.version, ...(await evaluation(task)) });
}

export async function evaluateFiles(
  { model, body: { labelKind }, paths }: EvaluateFilesTask,
  limits: Limits,
): Promise<Uint8Array> {
  const source = (part: keyof typeof paths): Source | undefined =>
    paths[part] === undefined ? undefined : spooledSource(part, paths[part], limits);
  const rows = readRows(source('scores')!, {
    labels: source('labels'),
    indices: source('indices'),
  });
  const result = await open(model).model.evaluate(rows, { ...ON_THIS_THREAD, labelKind });
  return encodeJson({ version: model.version, ...result });
}

export async function countCovered(
  task: EvaluateTask & { wantsDigest: boolean },
): Promise<{ rows: number; covered: number; abstained: number; digest?: string }> {
  const digest = task.wantsDigest ? digestOf(task.body) : undefined;
  const { rows, answeredShare, coverage } = await evaluation(task);
  const answered = Math.round(answeredShare * rows);
  return {
    rows,
    // Under a promise of recall, a row is covered in part.
    covered: Math.round(1e6 * (coverage ?? 0) * answered) / 1e6,
    abstained: rows - answered,
    digest,
  };
}
