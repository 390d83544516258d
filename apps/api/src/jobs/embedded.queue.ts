import { Injectable } from '@nestjs/common';
import { Log } from '../operations/log';
import { isDiskFull } from '../storage/disk-space';
import { JobsRepository } from '../storage/jobs.repository';
import { JobQueue } from './job-queue';
import { JobRunnerService } from './job-runner.service';

const RETRY_MILLISECONDS = 5000;

/** Runs the jobs one at a time in this process, starting with any that the last one left. */
@Injectable()
export class EmbeddedQueue extends JobQueue {
  private working = Promise.resolve();
  private isClosed = false;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly jobs: JobsRepository,
    private readonly runner: JobRunnerService,
    private readonly log: Log,
  ) {
    super();
  }

  check(): Promise<void> {
    return Promise.resolve();
  }

  announce(): void {
    this.working = this.working
      .then(async () => {
        // A job that waits for room must not hold up smaller ones.
        for (const id of this.isClosed ? [] : await this.jobs.unfinishedIds())
          await this.runner.run(id).catch((error: unknown) => {
            if (!isDiskFull(error)) throw error;
            this.retryAfter(error);
          });
      })
      .catch((error: unknown) => this.retryAfter(error));
  }

  startWorking(): Promise<void> {
    this.announce();
    return Promise.resolve();
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.runner.stop();
    return this.working;
  }

  private retryAfter(error: unknown): void {
    this.log.failure('jobs could not be run; will retry', error);
    clearTimeout(this.retry);
    this.retry = setTimeout(() => this.announce(), RETRY_MILLISECONDS).unref();
  }
}
