import { hash, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { MonitorReport, MonitorState } from '@hedgeset/monitor';
import { whyNoTarget } from '@hedgeset/model';
import { ComputeService } from '../compute/compute.service';
import type { CalibrationRequest } from '../compute/dataset-tasks';
import type { Client } from '../http/client';
import type { Sent } from '../http/json-body';
import type { AdaptDto, FeedbackDto } from '../http/requests.dto';
import { cannotAdapt, Problem } from '../http/problem';
import { JobsService } from '../jobs/jobs.service';
import { ModelCacheService, type OpenModel } from '../models/model-cache.service';
import type { ModelRef } from '../models/model-ref.decorator';
import type { JobView } from '../storage/jobs.repository';
import { ModelsRepository } from '../storage/models.repository';
import { MonitorsRepository } from '../storage/monitors.repository';
import { FeedbackWindowService, type WindowReport } from './feedback-window.service';
import { TrafficService } from './traffic.service';

interface Report extends MonitorReport {
  readonly version: number;
  readonly feedback: MonitorReport['feedback'] & WindowReport;
  readonly canAdaptFromFeedback: boolean;
}

type BriefReport = Omit<Report, 'mix' | 'feedback'> & {
  readonly feedback: Omit<Report['feedback'], 'history'>;
};

@Injectable()
export class MonitorService {
  constructor(
    private readonly cache: ModelCacheService,
    private readonly traffic: TrafficService,
    private readonly compute: ComputeService,
    private readonly jobs: JobsService,
    private readonly models: ModelsRepository,
    private readonly monitors: MonitorsRepository,
    private readonly window: FeedbackWindowService,
  ) {}

  async report(ref: ModelRef): Promise<Report> {
    return this.reportOn(await this.cache.openCurrent(ref));
  }

  /** Stored before it is acknowledged. */
  async feedback(
    ref: ModelRef,
    body: Sent<FeedbackDto>,
    client: Client,
    { retryKey, brief }: { retryKey?: string; brief?: boolean },
  ): Promise<(Report | BriefReport) & { warnings?: readonly string[] }> {
    const open = await this.cache.openCurrent(ref);
    const task = { body, model: open.shared, wantsDigest: Boolean(retryKey) };
    const assessed = await this.compute.run('assessFeedback', task, client);
    const key = { id: retryKey ? hash('sha256', retryKey) : randomUUID(), digest: assessed.digest };
    // A shift alarm that earlier predictions set off must count as before these rows.
    await this.traffic.flush(open);
    const isStored = await this.traffic.update(
      open,
      key,
      (state) => open.monitor.withBatch(state, assessed.held, new Date()),
      assessed,
    );
    if (!isStored)
      throw new Problem(
        503,
        'model_deleted',
        `"${open.name}" was deleted while these rows were on their way, and none was stored. If it has been made again, send them again.`,
      );
    const report = await this.reportOn(open);
    const { warnings } = assessed;
    return {
      ...((assessed.brief ?? brief) ? briefly(report) : report),
      ...(warnings.length > 0 && { warnings }),
    };
  }

  async adapt(ref: ModelRef, body: Sent<AdaptDto>, client: Client): Promise<JobView> {
    const { from, ...asked } =
      'checked' in body ? body.checked : await this.compute.run('readAdaptation', { body }, client);
    const open = await this.cache.openCurrent(ref);
    if (from === 'feedback') return this.window.adapt(open, await this.stateOf(open), asked);
    if ((asked.since ?? asked.last) !== undefined)
      throw new Problem(400, 'invalid_request', 'since and last need "from": "feedback".');
    return this.adaptToTraffic(open, asked, client);
  }

  /** Rows after an alarm are a fresh sample of the new mix; those that set it off are not. */
  private async adaptToTraffic(
    open: OpenModel,
    { traffic, ...options }: AdaptDto,
    client: Client,
  ): Promise<JobView> {
    const refusal = (reason: string): Problem =>
      cannotAdapt(
        `${reason} ${this.window.isOn ? 'Feed back labelled rows, and adapt with {"from": "feedback"}.' : 'Calibrate on fresh labelled rows.'}`,
      );
    const file = open.model.toJSON();
    const clash = whyNoTarget(file);
    if (clash)
      throw refusal(
        `This version${file.abstention ? ' abstains, and' : ''} cannot take a target. ${clash}`,
      );
    const stored = await this.models.read(open.id);
    if (!stored?.dataset_id)
      throw refusal(
        `This version was ${stored?.request ? 'calibrated on feedback, and stored' : 'stored as a file,'} without its rows.`,
      );
    const state = await this.stateOf(open);
    if (state.mix === null) throw refusal('This model has no class mix to adapt to.');
    const isSinceAlarm =
      traffic === undefined ? state.shift.firedAtRow !== null : traffic === 'since-alarm';
    const trafficCounts = isSinceAlarm ? state.countsSinceAlarm : state.counts;
    if (!trafficCounts.some(Boolean)) {
      throw cannotAdapt(
        `This version has predicted no rows${isSinceAlarm ? ' since a shift alarm' : ''}. Adapt once it has${this.window.isOn ? ', or on labelled rows with {"from": "feedback"}' : ''}.`,
      );
    }
    const before = JSON.parse(stored.request!) as CalibrationRequest;
    // Only counts of the traffic are kept, and wcp alone corrects the scores by those.
    const { priorCorrect = before.priorCorrect === false ? false : undefined } = options;
    const request = { ...before, ...options, priorCorrect, trafficCounts };
    await this.compute.run('checkCalibration', { options: request }, client);
    return this.jobs.submit(open.name, stored.dataset_id, request, open.id);
  }

  private async reportOn(open: OpenModel): Promise<Report> {
    const state = await this.stateOf(open);
    const report = open.monitor.report(state);
    const kept = await this.window.report(open, state);
    return {
      version: open.version,
      ...report,
      feedback: { ...report.feedback, ...kept },
      canAdaptFromFeedback: kept.usableRows >= kept.neededRows,
    };
  }

  private async stateOf(open: OpenModel): Promise<MonitorState> {
    await this.traffic.flush(open);
    return (await this.monitors.read(open.id)) ?? open.monitor.initial();
  }
}

function briefly(report: Report): BriefReport {
  const { version, rows, answeredShare, alarms, canAdaptFromFeedback } = report;
  const feedback = { ...report.feedback, history: undefined };
  return { version, rows, answeredShare, feedback, alarms, canAdaptFromFeedback };
}
