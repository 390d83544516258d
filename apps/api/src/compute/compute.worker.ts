import { getPriority, setPriority } from 'node:os';
import { InputError, type InputErrorCode } from '@hedgeset/errors';
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { parseBody } from '../http/bodies';
import { textOf, type Sent } from '../http/json-body';
import { Problem } from '../http/problem';
import type { Limits } from '../settings';
import { isDiskFull } from '../storage/disk-space';
import * as datasetTasks from './dataset-tasks';
import { encodedIn } from './encoding';
import * as feedbackTasks from './feedback-tasks';
import * as predictionTasks from './prediction-tasks';
import * as requestTasks from './request-tasks';

const TASKS = { ...requestTasks, ...predictionTasks, ...datasetTasks, ...feedbackTasks };
export type Tasks = typeof TASKS;

/** A task's name, beside the fields of its input. */
export interface Task {
  readonly name: keyof Tasks;
  readonly body?: Sent<unknown>;
}

export interface WorkerSetup {
  readonly limits: Limits;
  readonly isBackground: boolean;
}

export type Reply =
  | { readonly result: unknown }
  | { readonly noRoom: string }
  | { readonly code: InputErrorCode; readonly message: string }
  | { readonly status: number; readonly code: string; readonly message: string };

/** Enough to put quick predictions first. At the lowest priority, a job on a busy machine all but stops. */
const NICENESS = 5;
const LOWEST_PRIORITY = 19;
const { limits, isBackground } = workerData as WorkerSetup;
// Only on Linux is a priority the thread's own; elsewhere this would slow the whole process.
if (isBackground && process.platform === 'linux')
  setPriority(Math.min(LOWEST_PRIORITY, getPriority() + NICENESS));

export async function handle({ name, body, ...input }: Task): Promise<unknown> {
  try {
    const result = await TASKS[name](
      { ...input, body: body && (await read(body)) } as never,
      limits,
    );
    return move({ [transferableSymbol]: encodedIn(result), [valueSymbol]: { result } });
  } catch (error) {
    if (error instanceof InputError) return { code: error.code, message: error.message };
    if (error instanceof Problem)
      return { status: error.status, code: error.code, message: error.message };
    // A thrown error would lose its code on the way.
    if (isDiskFull(error)) return { noRoom: (error as Error).message };
    throw error;
  }
}

/** The checks bring all of Nest with them, so a thread loads them only for a bulky body that needs them. */
async function read(body: Sent<unknown>): Promise<unknown> {
  if ('checked' in body) return body.checked;
  if ('json' in body && body.type === undefined) return parseBody(textOf(body.json));
  return (await import('./bulky-bodies.js')).readBulky(body, limits);
}
