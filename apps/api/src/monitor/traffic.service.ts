import { randomUUID } from 'node:crypto';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { MonitorState, Traffic } from '@hedgeset/monitor';
import type { OpenModel } from '../models/model-cache.service';
import { Log } from '../operations/log';
import { ALARMS, ModelMetricsService, type AlarmName } from '../operations/model-metrics.service';
import type { KeptRows } from '../storage/feedback.repository';
import { MonitorsRepository, type BatchKey } from '../storage/monitors.repository';

const FLUSH_MILLISECONDS = 1000;
/** Storing a monitor takes time for each class. Past this many in a second, models wait their turn. */
const MOST_CLASSES_A_FLUSH = 2500;
/** A transaction costs about as much as this many classes. */
const CLASSES_A_WRITE = 50;
/** What the mix estimate may cost in one flush. Past it, rows are still counted. */
const MOST_SCORES_A_FLUSH = 50_000;
/** While the database is down, traffic waits in memory up to this. */
const MOST_WAITING_ROWS = 1_000_000;

interface Batch extends Traffic {
  readonly id: string;
  readonly open: OpenModel;
}

/** Gathers traffic in memory and adds it to the shared monitors once a second, apart from any request. */
@Injectable()
export class TrafficService implements OnApplicationShutdown {
  private readonly gathering = new Map<string, Batch>();
  /** Each version's closed batch, until it is known to be stored. */
  private readonly unsent = new Map<string, Batch>();
  /** Each version's last write under way. One that is held up keeps no other version waiting. */
  private readonly storing = new Map<string, Promise<void>>();
  private readonly timer = setInterval(() => void this.storeDue(), FLUSH_MILLISECONDS).unref();

  constructor(
    private readonly monitors: MonitorsRepository,
    private readonly metrics: ModelMetricsService,
    private readonly log: Log,
  ) {}

  scoresWanted({ id }: OpenModel): number {
    return MOST_SCORES_A_FLUSH - scoresIn(this.gathering.get(id));
  }

  /** Never throws: a prediction must not fail for the monitor's sake. */
  record(open: OpenModel, observe: () => Traffic): void {
    try {
      const { rows, abstained = 0, predicted, samples } = observe();
      this.metrics.countRows(open.name, 'predicted', rows);
      const batch: Batch = this.gathering.get(open.id) ?? {
        id: randomUUID(),
        open,
        rows: 0,
        predicted: [],
        samples: [],
      };
      this.gathering.set(open.id, batch);
      if (batch.rows + rows > MOST_WAITING_ROWS)
        return this.metrics.countRows(open.name, 'dropped', rows);
      batch.rows += rows;
      batch.abstained = (batch.abstained ?? 0) + abstained;
      for (const watchedClass of predicted) batch.predicted.push(watchedClass);
      for (const sample of samples)
        if (scoresIn(batch) < MOST_SCORES_A_FLUSH) batch.samples.push(sample);
    } catch (error) {
      this.log.failure('monitor could not observe', error);
    }
  }

  /** Stores all that was recorded of a version before the call, if the database allows. */
  flush({ id }: OpenModel): Promise<void> {
    const stored: Promise<void> = (this.storing.get(id) ?? Promise.resolve())
      .then(() => this.store(id))
      .catch((error: unknown) => this.log.failure('monitor could not be stored; will retry', error))
      .finally(() => this.storing.get(id) === stored && this.storing.delete(id));
    this.storing.set(id, stored);
    return stored;
  }

  /** The versions that have traffic to store, longest waiting first. */
  private waiting(): OpenModel[] {
    return [...new Map([...this.unsent, ...this.gathering]).values()].map(({ open }) => open);
  }

  private async storeDue(): Promise<void> {
    let classes = 0;
    for (const open of this.waiting()) {
      if (this.storing.has(open.id)) continue;
      const cost = CLASSES_A_WRITE + (open.model.toJSON().profile?.predicted.length ?? 0);
      if (classes > 0 && classes + cost > MOST_CLASSES_A_FLUSH) return;
      classes += cost;
      await this.flush(open);
    }
  }

  private async store(id: string): Promise<void> {
    await this.send(id);
    const batch = this.gathering.get(id);
    if (batch === undefined) return;
    this.gathering.delete(id);
    this.unsent.set(id, batch);
    await this.send(id);
  }

  /** The counts of a deleted version go with it. */
  private async send(id: string): Promise<void> {
    const batch = this.unsent.get(id);
    if (batch === undefined) return;
    const { open } = batch;
    await this.update(open, { id: batch.id }, (state) => open.monitor.withTraffic(state, batch));
    this.unsent.delete(id);
  }

  /** Changes a stored monitor, and announces any alarm that this sets off. False if the version is gone. */
  async update(
    open: OpenModel,
    key: BatchKey,
    change: (state: MonitorState) => MonitorState,
    kept?: KeptRows,
  ): Promise<boolean> {
    let fired: AlarmName[] = [];
    let labelled = 0;
    const isStored = await this.monitors.update(
      open,
      key,
      (before = open.monitor.initial()) => {
        const after = change(before);
        fired = ALARMS.filter((alarm) => before[alarm].firedAtRow !== after[alarm].firedAtRow);
        labelled = after.labelled - before.labelled;
        return after;
      },
      kept,
    );
    if (labelled > 0) this.metrics.countRows(open.name, 'feedback', labelled);
    for (const alarm of fired) {
      this.metrics.countAlarm(open.name, alarm);
      this.log.lines.warn({ model: open.name, version: open.version, alarm }, 'alarm');
    }
    return isStored;
  }

  async onApplicationShutdown(): Promise<void> {
    clearInterval(this.timer);
    await Promise.all(this.waiting().map((open) => this.flush(open)));
  }
}

function scoresIn(batch: Batch | undefined): number {
  return batch ? batch.samples.length * batch.open.observer.classCount : 0;
}
