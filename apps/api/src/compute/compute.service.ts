import { packageFile } from '@hedgeset/core/internal';
import { InputError } from '@hedgeset/errors';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Piscina } from 'piscina';
import { overLimit, Problem } from '../http/problem';
import { Settings } from '../settings';
import type { DatasetTask } from './dataset-tasks';
import type { StoredModel } from '../storage/models.repository';
import type { Reply, Tasks, WorkerSetup } from './compute.worker';

const IDLE_MILLISECONDS = 60_000;

/** Keeps heavy work, HiGHS included, off the event loop. Work past its time is refused, never cut short. */
@Injectable()
export class ComputeService implements OnApplicationShutdown {
  private readonly requests: Piscina;
  private readonly jobs: Piscina;
  waiting = 0;

  constructor(private readonly settings: Settings) {
    const { limits } = settings;
    const pool = (maxThreads: number, isBackground: boolean): Piscina =>
      new Piscina({
        filename: packageFile('dist', 'apps', 'api', 'src', 'compute', 'compute.worker.js'),
        name: 'handle',
        minThreads: 0,
        maxThreads,
        idleTimeout: IDLE_MILLISECONDS,
        workerData: { limits, isBackground } satisfies WorkerSetup,
      });
    this.requests = pool(limits.threads, false);
    this.jobs = pool(1, true);
  }

  async run<Name extends Exclude<keyof Tasks, 'calibrateDataset'>>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const { threads, queuedRequests, requestSeconds } = this.settings.limits;
    if (this.waiting >= threads + queuedRequests)
      throw new Problem(429, 'queue_full', 'Every thread is busy. Try again shortly.');
    this.waiting++;
    try {
      return (await runOn(this.requests, { name, input }, requestSeconds)) as Awaited<
        ReturnType<Tasks[Name]>
      >;
    } finally {
      this.waiting--;
    }
  }

  calibrate(input: DatasetTask, signal: AbortSignal): Promise<StoredModel> {
    return runOn(
      this.jobs,
      { name: 'calibrateDataset', input },
      this.settings.limits.jobSeconds,
      signal,
    ) as Promise<StoredModel>;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.requests.destroy(), this.jobs.destroy()]);
  }
}

async function runOn(
  pool: Piscina,
  task: object,
  seconds: number,
  signal?: AbortSignal,
): Promise<unknown> {
  signal?.throwIfAborted();
  const stop = new AbortController();
  const timer = setTimeout(
    () => stop.abort(overLimit('The time for this work in seconds', seconds)),
    1000 * seconds,
  );
  signal?.addEventListener('abort', () => stop.abort(signal.reason));
  try {
    const reply = (await pool.run(task, { signal: stop.signal })) as Reply;
    if ('result' in reply) return reply.result;
    throw new InputError(reply.code, reply.message);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY') {
      throw new InputError(
        'limit_exceeded',
        'This work needs more memory than a thread has. Send fewer rows or classes.',
      );
    }
    throw stop.signal.aborted ? (stop.signal.reason as Error) : error;
  } finally {
    clearTimeout(timer);
  }
}
