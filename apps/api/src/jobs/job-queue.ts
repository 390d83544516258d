/** Gets unfinished jobs to a runner. The jobs table is the truth, so a lost announcement only delays one. */
export abstract class JobQueue {
  /** Fails unless the queue can be used. */
  abstract check(): Promise<void>;
  abstract announce(id: string): void;
  /** Runs jobs in this process from now on. `giveUp` is called if that turns out to be impossible. */
  abstract startWorking(giveUp: (reason: unknown) => void): Promise<void>;
  /** Hands back any running job, and disconnects. */
  abstract close(): Promise<void>;
}
