/** Gets unfinished jobs to a runner. The jobs table is the truth, so a lost announcement only delays one. */
export abstract class JobQueue {
  abstract announce(id: string): void;
  /** Runs jobs in this process from now on. */
  abstract startWorking(): void;
  /** Hands back any running job, and disconnects. */
  abstract close(): Promise<void>;
}
