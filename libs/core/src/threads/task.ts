import { locate, quote } from '@hedgeset/errors';
import type { Engine } from '../engine';

export type TaskName = 'answer' | 'assess' | 'missedSpans';
export type TaskInput<Name extends TaskName> = Parameters<Engine[Name]>[0];
export type TaskResult<Name extends TaskName> = ReturnType<Engine[Name]>;

/** One of the engine's methods, to be run on a batch of rows. */
export interface Task<Name extends TaskName> {
  readonly name: Name;
  readonly step: number;
  readonly batch: readonly TaskInput<Name>[];
}

export function runTask<Name extends TaskName>(
  engine: Engine,
  task: Task<Name>,
): TaskResult<Name>[] {
  const method = engine[task.name] as (row: TaskInput<Name>, step: number) => TaskResult<Name>;
  return task.batch.map((row) => {
    try {
      return method.call(engine, row, task.step);
    } catch (error) {
      throw locate(error, `The row with id ${quote(row.id)}`);
    }
  });
}
