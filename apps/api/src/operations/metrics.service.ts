import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { ComputeService } from '../compute/compute.service';
import { JobsRepository } from '../storage/jobs.repository';

@Injectable()
export class MetricsService {
  readonly registry = new Registry();
  readonly requests = new Histogram({
    name: 'hedgeset_request_seconds',
    help: 'The time to answer a request.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers: [this.registry],
  });
  readonly predictedRows = new Counter({
    name: 'hedgeset_predicted_rows_total',
    help: 'Rows predicted.',
    registers: [this.registry],
  });
  readonly unobservedRows = new Counter({
    name: 'hedgeset_monitor_dropped_rows_total',
    help: 'Predicted rows that the monitor had to leave out.',
    registers: [this.registry],
  });
  readonly staleReplies = new Counter({
    name: 'hedgeset_stale_replies_total',
    help: 'Replies from the version last seen, because the database was down or silent.',
    registers: [this.registry],
  });
  readonly alarms = new Counter({
    name: 'hedgeset_alarms_total',
    help: 'Alarms that fired on this replica.',
    labelNames: ['alarm'],
    registers: [this.registry],
  });

  constructor(jobs: JobsRepository, compute: ComputeService) {
    // A series that first appears at 1 shows no increase.
    for (const alarm of ['shift', 'coverage']) this.alarms.inc({ alarm }, 0);
    new Gauge({
      name: 'hedgeset_busy_requests',
      help: 'Requests that are on a thread or waiting for one.',
      registers: [this.registry],
      collect() {
        this.set(compute.waiting);
      },
    });
    collectDefaultMetrics({ register: this.registry });
    new Gauge({
      name: 'hedgeset_unfinished_jobs',
      help: 'Jobs queued or running, over all replicas; -1 if the database cannot be reached.',
      registers: [this.registry],
      async collect() {
        this.set(
          await jobs.unfinishedIds().then(
            (ids) => ids.length,
            () => -1,
          ),
        );
      },
    });
  }
}
