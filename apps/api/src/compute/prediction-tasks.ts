import { on } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import type { FullEvaluation } from '@hedgeset/evaluation';
import type { LabelledRowsDto, RowsDto } from '../http/requests.dto';
import { digestOf } from '../monitor/digest';
import { batchesOf, linesOf, locateBatch, spooledRows, type Batch } from '../predictions/batches';
import { predictRows, trafficOf } from '../predictions/predict-rows';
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
  readonly mostScores: number;
  /** For a batch of a stream, the number of rows before it. */
  readonly rowsBefore?: number;
}

export interface StreamTask {
  readonly model: SharedModel;
  /** The rows are in the body, or else in the file. */
  readonly body?: RowsDto;
  readonly path?: string;
  /** For the file; a body has its own. */
  readonly keepGoing?: boolean;
  /** Each message asks for a batch, and says how many scores the monitor wants of it. */
  readonly port: MessagePort;
}

export interface EvaluateTask {
  readonly model: SharedModel;
  readonly body: LabelledRowsDto;
}

const ON_THIS_THREAD = { threads: 1 };

export async function predict(task: PredictTask): Promise<Predicted> {
  const { model, body, mostScores, rowsBefore } = task;
  const { rows } = body;
  const prediction = await predictRows(open(model).model, body);
  return {
    answer:
      rowsBefore === undefined
        ? encodeJson({ version: model.version, ...prediction })
        : encode(linesOf({ rows, rowsBefore }, prediction.sets)),
    traffic: packTraffic(trafficOf(open(model).observer, rows, prediction, mostScores)),
  };
}

export async function predictStream(
  { model, body, path, port, keepGoing = body?.keepGoing }: StreamTask,
  limits: Limits,
): Promise<void> {
  const asked = on(port, 'message');
  const nextWish = async (): Promise<number> => ((await asked.next()).value as [number])[0];
  const answer = ({ rows, rowsBefore }: Batch, mostScores: number): Promise<Predicted> =>
    locateBatch(rowsBefore, predict({ model, body: { rows, keepGoing }, mostScores, rowsBefore }));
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
