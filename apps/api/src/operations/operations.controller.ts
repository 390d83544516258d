import { Controller, Get, Header } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Route } from '../http/route.decorator';
import { STATUS, TEXT } from '../http/schemas';
import { JobQueue } from '../jobs/job-queue';
import { Settings } from '../settings';
import { Database } from '../storage/database';
import { checkFreeSpace } from './free-space';
import { MetricsService } from './metrics.service';
import { ModelMetricsService } from './model-metrics.service';

@ApiTags('operations')
@Controller()
export class OperationsController {
  constructor(
    private readonly database: Database,
    private readonly queue: JobQueue,
    private readonly metrics: MetricsService,
    private readonly modelMetrics: ModelMetricsService,
    private readonly settings: Settings,
  ) {}

  @Get('healthz')
  @Route('Whether the process is alive', 'public', 200, STATUS)
  health(): { status: string } {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Route(
    'Whether the database takes writes and jobs, and the disks have room',
    'public',
    200,
    STATUS,
  )
  async readiness(): Promise<{ status: string }> {
    checkFreeSpace(this.settings);
    await this.database.check();
    await this.queue.check();
    return { status: 'ok' };
  }

  @Get('metrics')
  @Header('content-type', 'text/plain; version=0.0.4; charset=utf-8')
  @Route('Prometheus metrics', 'read', 200, TEXT)
  async exposition(): Promise<string> {
    await this.modelMetrics.freeDeleted();
    return this.metrics.registry.metrics();
  }
}
