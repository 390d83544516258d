import { locate, quote } from '@hedgeset/errors';
import type { Engine, Example, Measure, Step } from '@hedgeset/kinds';
import { badRow, isBadRow } from '@hedgeset/rows';
import { stepForRow, type Steps } from './conditional-record';

export type TaskName = 'answer' | 'assess' | 'missedSpans' | 'measureAt' | 'bid';
export type TaskInput<Name extends TaskName> = Parameters<Required<Engine>[Name]>[0];
export type TaskResult<Name extends TaskName> = ReturnType<Required<Engine>[Name]>;

/** One of the engine's methods, to be run on a batch of rows. */
export interface Task<Name extends TaskName> {
  readonly name: Name;
  readonly step: Steps;
  readonly batch: readonly TaskInput<Name>[];
  /** A `BadRow` may stand for an input, and then for its result, as for any row that is refused. */
  readonly keepGoing?: boolean;
  /** For `answer`. */
  readonly detail?: boolean;
}

export function runTask<Name extends TaskName>(
  engine: Engine,
  task: Task<Name>,
): TaskResult<Name>[] {
  const method = (task.name === 'measureAt' ? measureInAnyOrder : engine[task.name]) as (
    this: Engine,
    row: TaskInput<Name>,
    step: Step,
    detail?: boolean,
  ) => TaskResult<Name>;
  const run = (row: TaskInput<Name>): TaskResult<Name> => {
    const step = stepForRow(task.step, row, engine.recipe);
    try {
      return method.call(engine, row, step, task.detail);
    } catch (error) {
      throw locate(error, `The row with id ${quote(row.id)}`);
    }
  };
  if (!task.keepGoing) return task.batch.map(run);
  return task.batch.map((row) => {
    const { id } = row;
    try {
      return isBadRow(row) ? row : run(row);
    } catch (error) {
      return badRow(id, error);
    }
  }) as TaskResult<Name>[];
}

function measureInAnyOrder(this: Engine, example: Example, steps: readonly number[]): Measure[] {
  const rising = [...new Set(steps)].sort((a, b) => a - b);
  const measures = this.measureAt(example, rising);
  return steps.map((step) => measures[rising.indexOf(step)]);
}
