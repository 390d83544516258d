import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { temporaryFolder } from '@hedgeset/formats';
import { shareDone, type SlowNotice } from '@hedgeset/pipeline';
import { Injectable } from '@nestjs/common';
import type { CalibrationRequest, DatasetPaths } from '../compute/dataset-tasks';
import { ComputeService } from '../compute/compute.service';
import { isDatabaseDown, Problem, problemFor } from '../http/problem';
import { Log } from '../operations/log';
import { DatasetsRepository } from '../storage/datasets.repository';
import { freeBytes, isDiskFull, noRoom } from '../storage/disk-space';
import { JobsRepository, type ClaimedJob } from '../storage/jobs.repository';
import type { StoredModel } from '../storage/models.repository';

const REPORT_MILLISECONDS = 250;
/** A job that keeps killing its worker must not take them all down in turn. */
const MOST_ATTEMPTS = 5;

/** Runs jobs. Running one twice, even at once, is harmless: only one run can store the version. */
@Injectable()
export class JobRunnerService {
  private readonly stopping = new AbortController();

  constructor(
    private readonly jobs: JobsRepository,
    private readonly datasets: DatasetsRepository,
    private readonly compute: ComputeService,
    private readonly log: Log,
  ) {}

  /** Hands the running job back, for another process to take. */
  stop(): void {
    this.stopping.abort();
  }

  /** Throws only if the database failed or a disk is full; the job is then still unfinished, and is run again. */
  async run(id: string): Promise<void> {
    const job = this.stopping.signal.aborted ? undefined : await this.jobs.claim(id);
    if (job === undefined) return;
    this.log.lines.info({ job: id, model: job.name, attempt: job.attempts }, 'job started');
    try {
      if (job.attempts > MOST_ATTEMPTS)
        throw new Problem(
          500,
          'job_interrupted',
          `The job was interrupted ${MOST_ATTEMPTS} times. It may need more memory than a worker has.`,
        );
      await this.jobs.succeed(job, await this.calibrate(job));
    } catch (error) {
      // Waiting for room uses up none of the job's attempts.
      if (isDiskFull(error)) await this.jobs.release(job);
      if (isDiskFull(error) || isDatabaseDown(error)) throw error;
      if (this.stopping.signal.aborted) return void (await this.jobs.release(job));
      const problem = problemFor(error);
      if ((await this.jobs.fail(id, problem)) && problem.status >= 500)
        this.log.failure('job failed', error);
    }
    this.log.lines.info({ job: id, status: (await this.jobs.find(id))?.status }, 'job ended');
    await this.datasets.sweep();
  }

  private async calibrate(job: ClaimedJob): Promise<StoredModel> {
    // Or each new try would fill the disk for everyone else.
    const bytes = await this.datasets.bytesOf(job.dataset_id);
    if (bytes > freeBytes(tmpdir()))
      throw noRoom(`Job ${job.id} waits for ${bytes} free bytes in ${tmpdir()} (TMPDIR).`);
    const folder = await temporaryFolder();
    const progress = new Float64Array(new SharedArrayBuffer(24));
    const ended = new AbortController();
    const end = (): void => ended.abort();
    let notice: SlowNotice | undefined;
    const reporter = setInterval(() => {
      const [rows, shareRead, total] = progress;
      this.jobs.report(job.id, { rows, share: shareDone(shareRead, rows, total), notice }).then(
        (isWanted) => isWanted || end(),
        () => undefined,
      );
    }, REPORT_MILLISECONDS);
    this.stopping.signal.addEventListener('abort', end);
    if (this.stopping.signal.aborted) end();
    try {
      const paths: DatasetPaths = {};
      for (const part of await this.datasets.partsOf(job.dataset_id)) {
        await writeFile(
          (paths[part] = join(folder.path, part)),
          this.datasets.read(job.dataset_id, part),
          { signal: ended.signal },
        );
      }
      if (paths.scores === undefined)
        throw new Problem(409, 'rows_deleted', "The job's rows were deleted with their model.");
      return await this.compute.calibrate(
        { request: JSON.parse(job.request) as CalibrationRequest, paths, progress },
        ended.signal,
        (latest) => (notice = latest),
      );
    } finally {
      clearInterval(reporter);
      this.stopping.signal.removeEventListener('abort', end);
      await folder.remove();
    }
  }
}
