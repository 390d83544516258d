import { Problem } from '../http/problem';
import { variableOf } from '../settings';

/** Beyond a lane's threads, for a client that has none. So one client can use every core, yet shuts nobody out. */
export const SPARE_THREADS = 1;

interface Waiter {
  readonly client: string;
  start(): void;
  refuse(reason: Error): void;
}

/** Shares a lane's threads and its queue between clients. */
export class Turns {
  /** The client of each running task. */
  private readonly running: string[] = [];
  private readonly queue: Waiter[] = [];

  constructor(
    private readonly threads: number,
    private readonly mostWaiting: number,
    private readonly waitingSeconds: number,
  ) {}

  get busy(): number {
    return this.running.length + this.queue.length;
  }

  /** Waits for a thread, which must be given back. A task that is stopped gives up its place. */
  async take(client: string, stop: AbortSignal): Promise<void> {
    stop.throwIfAborted();
    if (this.mayStart(client)) return void this.running.push(client);
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.queue.splice(this.queue.indexOf(waiter), 1);
        clearTimeout(timer);
        stop.removeEventListener('abort', giveUp);
      };
      const waiter: Waiter = {
        client,
        start: () => (leave(), this.running.push(client), resolve()),
        refuse: (reason) => (leave(), reject(reason)),
      };
      const giveUp = (): void => waiter.refuse(stop.reason as Error);
      const timer = setTimeout(
        () => waiter.refuse(busy(`none came free in ${this.waitingSeconds} seconds`)),
        1000 * this.waitingSeconds,
      );
      stop.addEventListener('abort', giveUp);
      if (this.queue.push(waiter) > this.mostWaiting) this.shed();
    });
  }

  /** The thread goes to the client that holds fewest, and among equals to the longest wait. */
  giveBack(client: string): void {
    this.running.splice(this.running.indexOf(client), 1);
    let next: Waiter | undefined;
    for (const waiter of this.queue)
      if (!next || this.heldBy(waiter.client) < this.heldBy(next.client)) next = waiter;
    if (next && this.mayStart(next.client)) next.start();
  }

  private heldBy(client: string): number {
    return this.running.filter((other) => other === client).length;
  }

  private mayStart(client: string): boolean {
    return this.running.length < this.threads + (this.heldBy(client) === 0 ? SPARE_THREADS : 0);
  }

  /** Refuses the newest request of the client with most waiting. */
  private shed(): void {
    const counts = new Map<string, number>();
    let [last, most] = [this.queue[0], 0];
    for (const waiter of this.queue) {
      const count = (counts.get(waiter.client) ?? 0) + 1;
      counts.set(waiter.client, count);
      if (count >= most) [last, most] = [waiter, count];
    }
    last.refuse(
      busy(`the queue is at its limit of ${this.mostWaiting} (${variableOf('queuedRequests')})`),
    );
  }
}

function busy(reason: string): Problem {
  return new Problem(
    429,
    'queue_full',
    `Every thread for such work is busy, and ${reason}. Try again shortly.`,
  );
}
