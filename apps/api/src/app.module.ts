import { Module, type DynamicModule, type Provider } from '@nestjs/common';
import { AnalysisController } from './analysis/analysis.controller';
import { ComputeService } from './compute/compute.service';
import { ExplorerController } from './explorer/explorer.controller';
import { ExplorerService } from './explorer/explorer.service';
import { BodyChecker } from './http/body-checker';
import { BullQueue } from './jobs/bull.queue';
import { EmbeddedQueue } from './jobs/embedded.queue';
import { JobQueue } from './jobs/job-queue';
import { JobRunnerService } from './jobs/job-runner.service';
import { JobsController } from './jobs/jobs.controller';
import { JobsService } from './jobs/jobs.service';
import { UploadsService } from './jobs/uploads.service';
import { ModelCacheService } from './models/model-cache.service';
import { ModelsController } from './models/models.controller';
import { ModelsService } from './models/models.service';
import { VersionLookupService } from './models/version-lookup.service';
import { FeedbackWindowService } from './monitor/feedback-window.service';
import { MonitorController } from './monitor/monitor.controller';
import { MonitorService } from './monitor/monitor.service';
import { TrafficService } from './monitor/traffic.service';
import { Log } from './operations/log';
import { MetricsService } from './operations/metrics.service';
import { ModelMetricsService } from './operations/model-metrics.service';
import { OperationsController } from './operations/operations.controller';
import { PredictionStreamService } from './predictions/prediction-stream.service';
import { PredictionsController } from './predictions/predictions.controller';
import { PredictionsService } from './predictions/predictions.service';
import { Settings } from './settings';
import { Database } from './storage/database';
import { DatasetsRepository } from './storage/datasets.repository';
import { FeedbackRepository } from './storage/feedback.repository';
import { JobsRepository } from './storage/jobs.repository';
import { ModelsRepository } from './storage/models.repository';
import { MonitorsRepository } from './storage/monitors.repository';

function jobProviders(settings: Settings, database: Database): Provider[] {
  return [
    { provide: Settings, useValue: settings },
    { provide: Database, useValue: database },
    { provide: JobQueue, useClass: settings.databaseUrl ? BullQueue : EmbeddedQueue },
    Log,
    ComputeService,
    JobRunnerService,
    JobsRepository,
    DatasetsRepository,
  ];
}

@Module({})
export class AppModule {
  static forWorker(settings: Settings, database: Database): DynamicModule {
    return { module: AppModule, providers: jobProviders(settings, database) };
  }

  static forServer(settings: Settings, database: Database): DynamicModule {
    return {
      module: AppModule,
      controllers: [
        ModelsController,
        PredictionsController,
        JobsController,
        MonitorController,
        AnalysisController,
        OperationsController,
        ExplorerController,
      ],
      providers: [
        ...jobProviders(settings, database),
        BodyChecker,
        ExplorerService,
        FeedbackRepository,
        FeedbackWindowService,
        JobsService,
        MetricsService,
        ModelCacheService,
        ModelMetricsService,
        ModelsRepository,
        ModelsService,
        MonitorService,
        MonitorsRepository,
        PredictionsService,
        PredictionStreamService,
        TrafficService,
        UploadsService,
        VersionLookupService,
      ],
    };
  }
}
