import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError } from '@hedgeset/errors';
import { packageFile } from '@hedgeset/formats';
import type { Client } from '../http/client';
import { buffersOf } from '../http/json-body';
import { overSetting, Problem } from '../http/problem';
import type { Limits } from '../settings';
import { noRoom } from '../storage/disk-space';
import type { Reply, Task, WorkerSetup } from './compute.worker';
import { SPARE_THREADS, Turns } from './turns';

/** An idle thread never collects its garbage, and bulky work leaves tens of megabytes. Only its end frees them. */
const IDLE_MILLISECONDS = { bulky: 15_000, light: 60_000 };
/** Stopping work ends its thread, and a new one costs more than letting short work finish. */
const GRACE_MILLISECONDS = 500;
/** The part of its time limit that work may also spend waiting for a thread. */
export const WAITING_SHARE = 0.5;

export interface LaneOptions {
  readonly threads: number;
  readonly isBackground: boolean;
  readonly work: keyof typeof IDLE_MILLISECONDS;
  readonly timeLimit: 'requestSeconds' | 'jobSeconds';
}

/** Counts a task's time, and stops the task at the limit. */
export class Clock {
  private readonly stopper = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  readonly signal = this.stopper.signal;

  constructor(
    private readonly limits: Limits,
    private readonly limit: LaneOptions['timeLimit'],
  ) {}

  restart(): void {
    this.pause();
    this.timer = setTimeout(
      () => this.stop(overSetting('The time for this work in seconds', this.limits, this.limit)),
      1000 * this.limits[this.limit],
    );
  }

  pause(): void {
    clearTimeout(this.timer);
  }

  stop(reason: unknown): void {
    this.stopper.abort(reason);
  }
}

/** Threads and a queue that no other lane's work can take. Threads start when they are needed. */
export class Lane {
  private readonly pool: Piscina;
  private readonly turns: Turns;

  constructor(
    private readonly limits: Limits,
    private readonly options: LaneOptions,
  ) {
    const waitingSeconds = WAITING_SHARE * limits[options.timeLimit];
    this.turns = new Turns(options.threads, limits.queuedRequests, waitingSeconds);
    this.pool = new Piscina({
      filename: packageFile('dist', 'apps', 'api', 'src', 'compute', 'compute.worker.js'),
      name: 'handle',
      minThreads: 0,
      maxThreads: options.threads + SPARE_THREADS,
      idleTimeout: IDLE_MILLISECONDS[options.work],
      workerData: { limits, isBackground: options.isBackground } satisfies WorkerSetup,
    });
  }

  get busy(): number {
    return this.turns.busy;
  }

  newClock(): Clock {
    return new Clock(this.limits, this.options.timeLimit);
  }

  /** The clock starts once the task has a thread, so that waiting never passes for too much work. */
  async run(
    task: Task,
    { id, gone }: Client,
    clock = this.newClock(),
    ports: MessagePort[] = [],
  ): Promise<unknown> {
    const { signal } = clock;
    await this.turns.take(id, gone);
    let grace: NodeJS.Timeout | undefined;
    const stopSoon = (): void => {
      grace = setTimeout(() => clock.stop(gone.reason), GRACE_MILLISECONDS);
    };
    gone.addEventListener('abort', stopSoon);
    try {
      gone.throwIfAborted();
      clock.restart();
      const transferList = [...ports, ...(task.body ? buffersOf(task.body) : [])];
      const reply = (await this.pool.run(task, { signal, transferList })) as Reply;
      if ('result' in reply) return reply.result;
      if ('noRoom' in reply) throw noRoom(reply.noRoom);
      throw 'status' in reply
        ? new Problem(reply.status, reply.code, reply.message)
        : new InputError(reply.code, reply.message);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY') {
        throw new InputError(
          'limit_exceeded',
          "This work needs more memory than a thread has (Node's --max-old-space-size). Send fewer rows or classes.",
        );
      }
      throw signal.aborted ? (signal.reason as Error) : error;
    } finally {
      clock.pause();
      clearTimeout(grace);
      gone.removeEventListener('abort', stopSoon);
      this.turns.giveBack(id);
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
