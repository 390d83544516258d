import { Injectable } from '@nestjs/common';
import { Counter } from 'prom-client';
import { Settings } from '../settings';
import { ModelsRepository } from '../storage/models.repository';
import { MetricsService } from './metrics.service';

export const ALARMS = ['shift', 'coverage'] as const;
export type AlarmName = (typeof ALARMS)[number];

/** No model can have this name. */
const OVERFLOW = '(other)';

/** Alarms and rows by model. The totals have series of their own, which deleting a model never lowers. */
@Injectable()
export class ModelMetricsService {
  private readonly named = new Set<string>();
  private readonly alarms: Counter;
  private readonly rows: Record<'predicted' | 'dropped' | 'feedback', Counter>;

  constructor(
    private readonly totals: MetricsService,
    private readonly models: ModelsRepository,
    private readonly settings: Settings,
  ) {
    const counter = (name: string, help: string, ...labels: string[]): Counter =>
      new Counter({
        name: `hedgeset_model_${name}_total`,
        help,
        labelNames: ['model', ...labels],
        registers: [totals.registry],
      });
    this.alarms = counter('alarms', 'Alarms that fired on this replica, by model.', 'alarm');
    this.rows = {
      predicted: counter('predicted_rows', 'Rows predicted, by model.'),
      dropped: counter('dropped_rows', 'Predicted rows that the monitor left out, by model.'),
      feedback: counter('feedback_rows', 'Labelled rows fed back, by model.'),
    };
    this.start(OVERFLOW);
  }

  countRows(name: string, what: keyof typeof this.rows, rows: number): void {
    if (what === 'dropped') this.totals.unobservedRows.inc(rows);
    this.rows[what].inc({ model: this.labelFor(name) }, rows);
  }

  countAlarm(name: string, alarm: AlarmName): void {
    this.totals.alarms.inc({ alarm });
    this.alarms.inc({ model: this.labelFor(name), alarm });
  }

  free(model: string): void {
    if (!this.named.delete(model)) return;
    for (const counter of Object.values(this.rows)) counter.remove({ model });
    for (const alarm of ALARMS) this.alarms.remove({ model, alarm });
  }

  /** Another replica may have deleted them. In an outage they stay. */
  async freeDeleted(): Promise<void> {
    const named = [...this.named];
    const existing = new Set(await this.models.names().catch(() => named));
    for (const model of named) if (!existing.has(model)) this.free(model);
  }

  private labelFor(name: string): string {
    if (this.named.has(name)) return name;
    if (this.named.size >= this.settings.limits.metricModels) return OVERFLOW;
    this.named.add(name);
    this.start(name);
    return name;
  }

  /** A series that first appears at 1 shows no increase. */
  private start(model: string): void {
    for (const counter of Object.values(this.rows)) counter.inc({ model }, 0);
    for (const alarm of ALARMS) this.alarms.inc({ model, alarm }, 0);
  }
}
