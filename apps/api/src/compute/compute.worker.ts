import { getPriority, setPriority } from 'node:os';
import { InputError, type InputErrorCode } from '@hedgeset/errors';
import { workerData } from 'piscina';
import type { Limits } from '../settings';
import * as datasetTasks from './dataset-tasks';
import * as requestTasks from './request-tasks';

const TASKS = { ...requestTasks, ...datasetTasks };
export type Tasks = typeof TASKS;

export interface WorkerSetup {
  readonly limits: Limits;
  readonly isBackground: boolean;
}

export type Reply =
  { readonly result: unknown } | { readonly code: InputErrorCode; readonly message: string };

/** Enough to put requests first. At the lowest priority, a job on a busy machine all but stops. */
const NICENESS = 5;
const LOWEST_PRIORITY = 19;
const { limits, isBackground } = workerData as WorkerSetup;
// Only on Linux is a priority the thread's own; elsewhere this would slow the whole process.
if (isBackground && process.platform === 'linux')
  setPriority(Math.min(LOWEST_PRIORITY, getPriority() + NICENESS));

export async function handle({ name, input }: { name: keyof Tasks; input: never }): Promise<Reply> {
  try {
    return { result: await TASKS[name](input, limits) };
  } catch (error) {
    if (error instanceof InputError) return { code: error.code, message: error.message };
    throw error;
  }
}
