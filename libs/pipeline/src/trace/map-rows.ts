import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { InputError } from '@hedgeset/errors';
import { batchesOf, findPackageFile } from '@hedgeset/formats';
import { detached, kindOf, type Engine, type Input } from '@hedgeset/kinds';
import {
  runTask,
  type Task,
  type TaskInput,
  type TaskName,
  type TaskResult,
} from '@hedgeset/model';
import { integerOption, settingsOf, type OptionTable } from '@hedgeset/options';
import { isBadRow } from '@hedgeset/rows';
import type { Pace, PaceOptions } from '../pace/pace';
import { hasSlowRows } from './row-cost';
import type { WorkerReply, WorkerSetup } from './worker';

export interface RunOptions extends PaceOptions {
  /** 1 stays on the calling thread. By default, long work spreads over the machine's cores. */
  readonly threads?: number;
  /** Called now and then with the number of rows done, and how many there are if all were read first. */
  readonly onProgress?: (rows: number, total?: number) => void;
  readonly signal?: AbortSignal;
}

/** Within a call, whose one pace all its stages share. */
export interface Run extends RunOptions {
  readonly pace?: Pace;
}

const MOST_THREADS = 256;

export const RUN_OPTIONS = {
  threads: integerOption(1, MOST_THREADS, 'worker threads; by default, as many as help'),
} satisfies OptionTable<Pick<RunOptions, 'threads'>>;

/** A bundle may have none, and then stays on the calling thread. */
const WORKER_FILE = findPackageFile('dist', 'libs', 'pipeline', 'src', 'trace', 'worker.js');
const MOST_DEFAULT_THREADS = 8;
/** Threads take about this long to start and compile the solver, so shorter work is done in place. */
const MILLISECONDS_BEFORE_THREADS = 1000;
/** Each thread then builds the space again. */
const MILLISECONDS_A_NODE = 0.01;
/** What the calling thread pays to send a row and take back its result. */
const MICROSECONDS_TO_SEND = { aRow: 12, aScore: 0.008 };
/** Threads must save this many times that. They start cold, and compile everything again. */
const LEAST_SAVING = 3;
/** Costs are judged on this much recent work, since the first rows run before the code is compiled. */
const RECENT_MILLISECONDS = 100;
const MILLISECONDS_A_BATCH = 20;
const MOST_ROWS_A_BATCH = 256;

/**
 * Runs one of the engine's methods on every row, in order, holding only a few batches at a time.
 * The clock decides where and in what batches rows are solved, which never changes a result.
 */
export async function* mapRows<Name extends TaskName>(
  engine: Engine,
  task: Omit<Task<Name>, 'batch'>,
  rows: AsyncIterable<TaskInput<Name>> | Iterable<TaskInput<Name>>,
  options: Run,
): AsyncGenerator<TaskResult<Name>[]> {
  const { threads = Math.min(availableParallelism(), MOST_DEFAULT_THREADS) } = settingsOf(
    RUN_OPTIONS,
    options,
  );
  const { pace } = options;
  const running: Promise<TaskResult<Name>[]>[] = [];
  const inPlace = { rows: 0, milliseconds: 0 };
  const recent = { solving: 0, sending: 0 };
  const started = performance.now();
  let pool: Piscina | undefined;
  let done = 0;

  const batchSize = (): number => {
    const affordable = (MILLISECONDS_A_BATCH * inPlace.rows) / inPlace.milliseconds || 1;
    return Math.min(MOST_ROWS_A_BATCH, 2 * inPlace.rows, affordable);
  };
  const wantsThreads = (): boolean => {
    if (threads === 1 || WORKER_FILE === undefined || inPlace.rows < 2) return false;
    if (options.threads !== undefined)
      return inPlace.rows >= 32 || inPlace.milliseconds > MILLISECONDS_A_BATCH;
    // Where reading is the slow part, sending rows away would only add to it.
    const isSolvingSlow = 3 * inPlace.milliseconds > performance.now() - started;
    const isWorthSending = recent.solving > LEAST_SAVING * recent.sending;
    const nodes = kindOf(engine.recipe.space).order?.nodeCount ?? 0;
    const startUp = MILLISECONDS_BEFORE_THREADS + MILLISECONDS_A_NODE * nodes;
    return inPlace.milliseconds > startUp && isSolvingSlow && isWorthSending;
  };
  const start = (batch: TaskInput<Name>[]): void => {
    options.signal?.throwIfAborted();
    if (inPlace.rows === 0 && hasSlowRows(engine.recipe)) pace?.foreseeRows(engine.recipe);
    if (pool !== undefined || wantsThreads()) {
      pool ??= startPool(engine, threads);
      const sent = batch.map((row) => (isBadRow(row) ? row : detached(row)));
      const results = runInPool(pool, { ...task, batch: sent });
      // It is awaited in its turn; until then a failure must not count as unhandled.
      results.catch(() => undefined);
      running.push(results);
      return;
    }
    const before = performance.now();
    running.push(Promise.resolve(runTask(engine, { ...task, batch })));
    const milliseconds = performance.now() - before;
    inPlace.rows += batch.length;
    inPlace.milliseconds += milliseconds;
    const fading = Math.exp(-milliseconds / RECENT_MILLISECONDS);
    recent.solving = fading * recent.solving + milliseconds;
    recent.sending = fading * recent.sending + millisecondsToSend(batch);
  };
  const finishOldest = async (): Promise<TaskResult<Name>[]> => {
    const oldest = running.shift()!;
    const results = await (pool && pace ? pace.during(oldest) : oldest);
    done += results.length;
    options.onProgress?.(done);
    pace?.advance(results.length, engine.recipe);
    return results;
  };

  try {
    let batch: TaskInput<Name>[] = [];
    for await (const arrived of batchesOf(rows))
      for (const row of pace?.counting(arrived) ?? arrived) {
        if (batch.push(row) < batchSize()) continue;
        start(batch);
        batch = [];
        while (running.length > (pool ? 8 * threads : 0)) yield await finishOldest();
      }
    if (batch.length > 0) start(batch);
    while (running.length > 0) yield await finishOldest();
  } finally {
    await pool?.destroy();
  }
}

function millisecondsToSend(batch: readonly Input[]): number {
  const { aRow, aScore } = MICROSECONDS_TO_SEND;
  const scores = batch.reduce(
    (sum, row) => sum + (isBadRow(row) ? 0 : row.scores.values.length),
    0,
  );
  return (aRow * batch.length + aScore * scores) / 1000;
}

function startPool({ recipe, isCalibrated }: Engine, threads: number): Piscina {
  // Piscina starts a file of its own, so it must not be bundled.
  const { Piscina } = createRequire(WORKER_FILE!)('piscina') as typeof import('piscina');
  return new Piscina({
    filename: WORKER_FILE,
    name: 'handle',
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
    workerData: { recipe, isCalibrated } satisfies WorkerSetup,
  });
}

async function runInPool<Name extends TaskName>(
  pool: Piscina,
  task: Task<Name>,
): Promise<TaskResult<Name>[]> {
  const reply = (await pool.run(task)) as WorkerReply<Name>;
  if ('results' in reply) return reply.results;
  throw new InputError(reply.code, reply.message);
}
