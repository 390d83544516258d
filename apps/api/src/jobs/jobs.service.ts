import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { CalibrationRequest } from '../compute/dataset-tasks';
import { ComputeService } from '../compute/compute.service';
import { notFound, Problem } from '../http/problem';
import { BodyChecker } from '../http/body-checker';
import { DatasetsRepository } from '../storage/datasets.repository';
import { JobsRepository, type JobView } from '../storage/jobs.repository';
import { CalibrationDto } from '../http/requests.dto';
import { JobQueue } from './job-queue';
import { UploadsService } from '../http/uploads.service';

const JOB_ID = /^[\da-f-]{36}$/;

const SLICE_BYTES = 2 ** 16;

/** Rows that came as JSON are stored as if uploaded, with other requests served in between. */
async function* slicesOf(bytes: Uint8Array): AsyncGenerator<Buffer> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES)
    yield await setImmediate(Buffer.from(bytes.subarray(start, start + SLICE_BYTES)));
}

@Injectable()
export class JobsService {
  constructor(
    private readonly jobs: JobsRepository,
    private readonly datasets: DatasetsRepository,
    private readonly uploads: UploadsService,
    private readonly queue: JobQueue,
    private readonly compute: ComputeService,
    private readonly bodies: BodyChecker,
  ) {}

  async calibrate(name: string, request: FastifyRequest, json: unknown): Promise<JobView> {
    await this.checkRoom();
    const datasetId = await this.datasets.create();
    try {
      const fields = request.isMultipart()
        ? await this.uploads.receive(request, (part, content) =>
            this.datasets.write(datasetId, part, content),
          )
        : json;
      const { options, scores, target } = await this.compute.run(
        'prepareCalibration',
        {
          body: this.bodies.accept(CalibrationDto, fields),
          files: (await this.datasets.partsOf(datasetId)).filter((part) => part !== 'base'),
        },
        request.client,
      );
      if (scores) await this.datasets.write(datasetId, 'scores', slicesOf(scores));
      if (target) await this.datasets.write(datasetId, 'target', slicesOf(target));
      return await this.submit(name, datasetId, options);
    } catch (error) {
      await this.datasets.discard(datasetId).catch(() => undefined);
      throw error;
    }
  }

  checkRoom(): Promise<void> {
    return this.jobs.checkRoom();
  }

  async submit(
    name: string,
    datasetId: string,
    request: CalibrationRequest,
    baseId?: string,
  ): Promise<JobView> {
    const job = await this.jobs.create(name, datasetId, request, baseId);
    this.queue.announce(job.id);
    return job;
  }

  async find(id: string): Promise<JobView> {
    const job = JOB_ID.test(id) ? await this.jobs.find(id) : undefined;
    if (job === undefined) throw notFound('such job');
    return job;
  }

  async cancel(id: string): Promise<JobView> {
    if (JOB_ID.test(id)) await this.jobs.cancel(id);
    const job = await this.find(id);
    if (job.status !== 'cancelled')
      throw new Problem(409, 'job_finished', `The job has already ${job.status}.`);
    await this.datasets.sweep();
    return job;
  }
}
