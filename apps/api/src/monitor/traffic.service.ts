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
  /** Closed batches, until they are known to be stored. */
  private readonly unsent: Batch[] = [];
  private flushing = Promise.resolve();
  private readonly timer = setInterval(
    () => void this.store(() => this.longestWaiting()),
    FLUSH_MILLISECONDS,
  ).unref();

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

  /** Stores all that was recorded before the call, of one version or of all, if the database allows. */
  flush(only?: OpenModel): Promise<void> {
    return this.store(() =>
      [...this.gathering.values()].filter(({ open }) => !only || open.id === only.id),
    );
  }

  private longestWaiting(): Batch[] {
    const due: Batch[] = [];
    let classes = 0;
    for (const batch of this.gathering.values()) {
      classes += CLASSES_A_WRITE + (batch.open.model.toJSON().profile?.predicted.length ?? 0);
      if (classes > MOST_CLASSES_A_FLUSH && due.length > 0) break;
      due.push(batch);
    }
    return due;
  }

  private store(choose: () => Batch[]): Promise<void> {
    return (this.flushing = this.flushing.then(async () => {
      try {
        await this.sendAll();
        for (const batch of choose()) {
          this.unsent.push(batch);
          this.gathering.delete(batch.open.id);
        }
        await this.sendAll();
      } catch (error) {
        this.log.failure('monitor could not be stored; will retry', error);
      }
    }));
  }

  /** Changes a stored monitor, and announces any alarm that this sets off. */
  async update(
    open: OpenModel,
    key: BatchKey,
    change: (state: MonitorState) => MonitorState,
    kept?: KeptRows,
  ): Promise<void> {
    let fired: AlarmName[] = [];
    let labelled = 0;
    await this.monitors.update(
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
  }

  async onApplicationShutdown(): Promise<void> {
    clearInterval(this.timer);
    await this.flush();
  }

  private async sendAll(): Promise<void> {
    for (; this.unsent.length > 0; this.unsent.shift()) {
      const [batch] = this.unsent;
      await this.update(batch.open, { id: batch.id }, (state) =>
        batch.open.monitor.withTraffic(state, batch),
      );
    }
  }
}

function scoresIn(batch: Batch | undefined): number {
  return batch ? batch.samples.length * batch.open.observer.classCount : 0;
}
