import { Injectable } from '@nestjs/common';
import type { Queue } from 'bullmq';
import { Log } from '../operations/log';
import { Settings } from '../settings';
import { JobsRepository } from '../storage/jobs.repository';
import { JobQueue } from './job-queue';
import { JobRunnerService } from './job-runner.service';

const NAME = 'calibrations';
const RECONCILE_MILLISECONDS = 2000;

/** BullMQ on the same PostgreSQL. A job whose worker dies goes to another when its lease runs out. */
@Injectable()
export class BullQueue extends JobQueue {
  private readonly bull = require('bullmq') as typeof import('bullmq');
  private readonly connection: { connectionString?: string; migrate: boolean };
  private readonly queue: Pick<Queue, 'add' | 'close'>;
  private worker: { close(): Promise<void> } | undefined;
  private reconciler: NodeJS.Timeout | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly jobs: JobsRepository,
    private readonly runner: JobRunnerService,
    private readonly log: Log,
  ) {
    super();
    this.connection = { connectionString: settings.databaseUrl, migrate: true };
    this.queue = new this.bull.Queue(
      NAME,
      { connection: this.connection },
      this.bull.createPostgresBackend,
    ).on('error', this.complain);
  }

  /** Under the job's own id, so that announcing it again while it waits or runs does nothing. */
  announce(id: string): void {
    this.queue
      .add(NAME, {}, { jobId: id, removeOnComplete: true, removeOnFail: true })
      .catch(this.complain);
  }

  startWorking(): void {
    const lease = 1000 * this.settings.limits.leaseSeconds;
    const options = {
      connection: this.connection,
      lockDuration: lease,
      stalledInterval: lease / 2,
      maxStalledCount: 100,
    };
    this.worker = new this.bull.Worker(
      NAME,
      ({ id }) => this.runner.run(id!),
      options,
      this.bull.createPostgresBackend,
    ).on('error', this.complain);
    // Covers a replica that died between storing a job and announcing it, and runs that the database failed.
    this.reconciler = setInterval(() => {
      this.jobs
        .unfinishedIds()
        .then((ids) => ids.forEach((id) => this.announce(id)), this.complain);
    }, RECONCILE_MILLISECONDS);
  }

  async close(): Promise<void> {
    clearInterval(this.reconciler);
    this.runner.stop();
    await this.worker?.close();
    await this.queue.close();
  }

  private readonly complain = (error: unknown): void => this.log.failure('job queue', error);
}
