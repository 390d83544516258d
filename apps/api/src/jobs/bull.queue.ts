import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { PostgresPoolConfig, Queue } from 'bullmq';
import { Log } from '../operations/log';
import { Settings } from '../settings';
import { Database } from '../storage/database';
import { DatabaseDown } from '../storage/database-down';
import { JobsRepository } from '../storage/jobs.repository';
import { CONNECTION_MILLISECONDS, SILENCE_MILLISECONDS } from '../storage/postgres';
import { JobQueue } from './job-queue';
import { JobRunnerService } from './job-runner.service';

const RECONCILE_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 1000;
const FEWEST_FAILED_ROUNDS = 3;

/** BullMQ on the same PostgreSQL. A job whose worker dies goes to another when its lease runs out. */
@Injectable()
export class BullQueue extends JobQueue {
  private readonly bull = require('bullmq') as typeof import('bullmq');
  private readonly name: string;
  private readonly connection: PostgresPoolConfig;
  private readonly queue: Pick<Queue, 'add' | 'close' | 'getWaitingCount'>;
  private worker: { close(): Promise<void> } | undefined;
  private isClosed = false;
  private isRunningJob = false;
  private recentFailure: unknown;

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly jobs: JobsRepository,
    private readonly runner: JobRunnerService,
    private readonly log: Log,
  ) {
    super();
    // Services in different schemas share BullMQ's tables, and must not take each other's jobs.
    const { schemaName = 'public' } = database;
    this.name = `calibrations${schemaName === 'public' ? '' : `-${encodeURIComponent(schemaName)}`}`;
    this.connection = {
      ...withOptionsApart(settings.databaseUrl!),
      max: 1,
      keepAlive: true,
      connectionTimeoutMillis: CONNECTION_MILLISECONDS,
      query_timeout: SILENCE_MILLISECONDS,
      migrate: true,
    };
    this.queue = new this.bull.Queue(
      this.name,
      { connection: this.connection },
      this.bull.createPostgresBackend,
    ).on('error', this.complain);
  }

  async check(): Promise<void> {
    await this.queue
      .getWaitingCount()
      .catch((error: unknown) => Promise.reject(new DatabaseDown(error)));
  }

  announce(id: string): void {
    void this.add(id);
  }

  async startWorking(giveUp: (reason: unknown) => void): Promise<void> {
    const lease = 1000 * this.settings.limits.leaseSeconds;
    const options = {
      connection: this.connection,
      autorun: false,
      lockDuration: lease,
      stalledInterval: lease / 2,
      maxStalledCount: 100,
      runRetryDelay: RETRY_MILLISECONDS,
    };
    const worker = new this.bull.Worker(
      this.name,
      ({ id }) => this.run(id!),
      options,
      this.bull.createPostgresBackend,
    ).on('error', this.complain);
    this.worker = worker;
    // BullMQ remembers a failed first connection for good, so it must not start without one.
    await worker.waitUntilReady();
    const backend = worker.getBackend();
    // Opens the connection that waits for jobs, whose failure BullMQ passes over.
    await backend.setName(this.name);
    // After most errors BullMQ asks again at once.
    const takeJob = backend.moveToActive.bind(backend);
    backend.moveToActive = (...given) =>
      takeJob(...given).catch(async (error: unknown) => {
        await sleep(RETRY_MILLISECONDS);
        throw error;
      });
    worker.run().catch(giveUp);
    this.supervise(Math.max(FEWEST_FAILED_ROUNDS, lease / RECONCILE_MILLISECONDS)).catch(giveUp);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.runner.stop();
    await this.worker?.close();
    await this.queue.close();
  }

  private async run(id: string): Promise<void> {
    this.isRunningJob = true;
    try {
      await this.runner.run(id);
    } catch (error) {
      this.log.failure('a job could not be run; will retry', error);
      throw error;
    } finally {
      this.isRunningJob = false;
    }
  }

  /** Under the job's own id, so that announcing it again while it waits or runs does nothing. */
  private async add(id: string): Promise<void> {
    await this.queue
      .add(this.name, {}, { jobId: id, removeOnComplete: true, removeOnFail: true })
      .catch(this.complain);
  }

  /** Waits out an outage, but throws if the queue keeps failing on a database that works. */
  private async supervise(mostFailedRounds: number): Promise<void> {
    for (let failedRounds = 0; failedRounds < mostFailedRounds;) {
      this.recentFailure = undefined;
      await sleep(RECONCILE_MILLISECONDS, undefined, { ref: false });
      if (this.isClosed) return;
      try {
        await this.database.check();
        await this.check().catch(this.complain);
        // Covers a replica that died between storing a job and announcing it, and runs that the database failed.
        for (const id of await this.jobs.unfinishedIds()) await this.add(id);
        // A job that has lost its lease fails each renewal, though the queue is sound.
        failedRounds = this.recentFailure === undefined || this.isRunningJob ? 0 : failedRounds + 1;
      } catch (error) {
        this.complain(error);
        failedRounds = error instanceof DatabaseDown ? 0 : failedRounds + 1;
      }
    }
    throw this.recentFailure;
  }

  private readonly complain = (error: unknown): void => {
    this.recentFailure = error;
    this.log.failure('job queue', error);
  };
}

/** BullMQ adds its search path to `options`, which pg would replace with those in the URL. */
function withOptionsApart(url: string): PostgresPoolConfig {
  const [address, query = ''] = url.split(/\?(.*)/s);
  const others = query.split('&').filter((pair) => !new URLSearchParams(pair).has('options'));
  return {
    connectionString: `${address}?${others.join('&')}`,
    options: new URLSearchParams(query).getAll('options').at(-1) || process.env.PGOPTIONS,
  };
}
