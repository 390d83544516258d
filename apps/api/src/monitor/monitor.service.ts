import { hash, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { MonitorReport, MonitorState } from '@hedgeset/monitor';
import { ComputeService } from '../compute/compute.service';
import type { CalibrationRequest } from '../compute/dataset-tasks';
import type { Sent } from '../http/json-body';
import type { AdaptDto, LabelledRowsDto } from '../http/requests.dto';
import { Problem } from '../http/problem';
import { JobsService } from '../jobs/jobs.service';
import { ModelCacheService, type OpenModel } from '../models/model-cache.service';
import type { ModelRef } from '../models/model-ref.decorator';
import type { JobView } from '../storage/jobs.repository';
import { ModelsRepository } from '../storage/models.repository';
import { MonitorsRepository } from '../storage/monitors.repository';
import { TrafficService } from './traffic.service';

type Report = MonitorReport & { version: number };

@Injectable()
export class MonitorService {
  constructor(
    private readonly cache: ModelCacheService,
    private readonly traffic: TrafficService,
    private readonly compute: ComputeService,
    private readonly jobs: JobsService,
    private readonly models: ModelsRepository,
    private readonly monitors: MonitorsRepository,
  ) {}

  async report(ref: ModelRef): Promise<Report> {
    return this.reportOn(await this.cache.open(ref));
  }

  /** Stored before it is acknowledged. */
  async feedback(ref: ModelRef, body: Sent<LabelledRowsDto>, retryKey?: string): Promise<Report> {
    const open = await this.cache.open(ref);
    const task = { body, model: open.shared, wantsDigest: Boolean(retryKey) };
    const { rows, covered, abstained, digest } = await this.compute.run('countCovered', task);
    const id = retryKey ? hash('sha256', retryKey) : randomUUID();
    await this.traffic.update(open, { id, digest }, (state) =>
      open.monitor.withFeedback(state, rows, covered, abstained),
    );
    return this.reportOn(open);
  }

  /** Rows after an alarm are a fresh sample of the new mix; those that set it off are not. */
  async adapt(ref: ModelRef, body: Sent<AdaptDto>): Promise<JobView> {
    const { traffic, ...options } =
      'checked' in body ? body.checked : await this.compute.run('readAdaptation', { body });
    const open = await this.cache.open(ref);
    const { conditional, rankedSteps, abstention, multiLabel } = open.model.toJSON();
    if (multiLabel)
      throw cannotAdapt(
        'Label shift has no meaning where several labels are true. Calibrate on fresh labelled rows.',
      );
    if (abstention)
      throw cannotAdapt(
        'A model that abstains cannot take a target: no proof covers both. Calibrate it on labelled rows with the new mix.',
      );
    const stored = await this.models.read(open.id);
    if (!stored?.dataset_id)
      throw cannotAdapt(
        'This version was stored as a file, without its rows. Calibrate it through the service.',
      );
    const state = await this.stateOf(open);
    if (state.mix === null) throw cannotAdapt('This model has no class mix to adapt to.');
    if (conditional ?? rankedSteps)
      throw cannotAdapt('A model with conditional thresholds or p-values cannot take a target.');
    const isSinceAlarm =
      traffic === undefined ? state.shift.firedAtRow !== null : traffic === 'since-alarm';
    const trafficCounts = isSinceAlarm ? state.countsSinceAlarm : state.counts;
    if (!trafficCounts.some(Boolean)) {
      throw cannotAdapt(
        `This version has predicted no rows${isSinceAlarm ? ' since a shift alarm' : ''}. Adapt once it has.`,
      );
    }
    // Only counts of the traffic are kept, so the scores cannot be corrected for it.
    const request = {
      ...(JSON.parse(stored.request!) as CalibrationRequest),
      ...options,
      priorCorrect: false,
      trafficCounts,
    };
    await this.compute.run('checkCalibration', { options: request });
    await this.jobs.checkRoom();
    return this.jobs.submit(open.name, stored.dataset_id, request);
  }

  private async reportOn(open: OpenModel): Promise<Report> {
    return { version: open.version, ...open.monitor.report(await this.stateOf(open)) };
  }

  private async stateOf(open: OpenModel): Promise<MonitorState> {
    await this.traffic.flush(open);
    return (await this.monitors.read(open.id)) ?? open.monitor.initial();
  }
}

function cannotAdapt(detail: string): Problem {
  return new Problem(409, 'cannot_adapt', detail);
}
