import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError } from '@hedgeset/errors';
import { packageFile } from '@hedgeset/formats';
import { buffersOf } from '../http/json-body';
import { overSetting, Problem } from '../http/problem';
import { variableOf, type Limits } from '../settings';
import type { Reply, Task, WorkerSetup } from './compute.worker';

const IDLE_MILLISECONDS = 60_000;
/** The part of its time limit that work may also spend waiting for a thread. */
export const WAITING_SHARE = 0.5;

interface LaneOptions {
  readonly threads: number;
  readonly isBackground: boolean;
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
  private readonly queue = new Set<() => void>();
  private running = 0;

  constructor(
    private readonly limits: Limits,
    private readonly options: LaneOptions,
  ) {
    this.pool = new Piscina({
      filename: packageFile('dist', 'apps', 'api', 'src', 'compute', 'compute.worker.js'),
      name: 'handle',
      minThreads: 0,
      maxThreads: options.threads,
      idleTimeout: IDLE_MILLISECONDS,
      workerData: { limits, isBackground: options.isBackground } satisfies WorkerSetup,
    });
  }

  get busy(): number {
    return this.running + this.queue.size;
  }

  newClock(): Clock {
    return new Clock(this.limits, this.options.timeLimit);
  }

  /** The clock starts once the task has a thread, so that waiting never passes for too much work. */
  async run(task: Task, clock = this.newClock(), ports: MessagePort[] = []): Promise<unknown> {
    const { signal } = clock;
    await this.turn(signal);
    try {
      clock.restart();
      const transferList = [...ports, ...(task.body ? buffersOf(task.body) : [])];
      const reply = (await this.pool.run(task, { signal, transferList })) as Reply;
      if ('result' in reply) return reply.result;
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
      const [next] = this.queue;
      if (next) next();
      else this.running--;
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  /** A task that is stopped while it waits gives up its place. */
  private async turn(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.running < this.options.threads) return void this.running++;
    const { queuedRequests } = this.limits;
    if (this.queue.size >= queuedRequests)
      throw busy(
        `the queue is at its limit of ${queuedRequests} (${variableOf('queuedRequests')})`,
      );
    const seconds = WAITING_SHARE * this.limits[this.options.timeLimit];
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.queue.delete(start);
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
      };
      const start = (): void => (leave(), resolve());
      const giveUp = (): void => (leave(), reject(signal.reason as Error));
      const timer = setTimeout(() => {
        leave();
        reject(busy(`none came free in ${seconds} seconds`));
      }, 1000 * seconds);
      signal.addEventListener('abort', giveUp);
      this.queue.add(start);
    });
  }
}

function busy(reason: string): Problem {
  return new Problem(
    429,
    'queue_full',
    `Every thread for such work is busy, and ${reason}. Try again shortly.`,
  );
}
