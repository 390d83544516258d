import { workerData } from 'piscina';
import { InputError, type InputErrorCode } from '@hedgeset/errors';
import type { Engine, Recipe } from '@hedgeset/kinds';
import { engineFor, runTask, type Task, type TaskName, type TaskResult } from '@hedgeset/model';

export interface WorkerSetup {
  readonly recipe: Recipe;
  readonly isCalibrated: boolean;
}

/** An error's class does not survive the trip between threads, so input errors travel as data. */
export type WorkerReply<Name extends TaskName> =
  | { readonly results: TaskResult<Name>[] }
  | { readonly code: InputErrorCode; readonly message: string };

let engine: Promise<Engine> | undefined;

export async function handle<Name extends TaskName>(task: Task<Name>): Promise<WorkerReply<Name>> {
  const { recipe, isCalibrated } = workerData as WorkerSetup;
  try {
    return {
      results: runTask(await (engine ??= engineFor(recipe, isCalibrated)), task),
    };
  } catch (error) {
    if (error instanceof InputError) return { code: error.code, message: error.message };
    throw error;
  }
}
