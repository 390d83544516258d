import { Module, type DynamicModule } from '@nestjs/common';
import { AnalysisModule } from './analysis/analysis.module';
import { ExplorerModule } from './explorer/explorer.module';
import { BodyChecker } from './http/body-checker';
import { UploadsService } from './http/uploads.service';
import { JobsModule } from './jobs/jobs.module';
import { QueueModule } from './jobs/queue.module';
import { ModelsModule } from './models/models.module';
import { MonitorModule } from './monitor/monitor.module';
import { Log } from './operations/log';
import { OperationsModule } from './operations/operations.module';
import { PredictionsModule } from './predictions/predictions.module';
import { Settings } from './settings';
import { Database } from './storage/database';

@Module({})
class CoreModule {}

/** What any feature may inject without importing it. */
function core(settings: Settings, database: Database): DynamicModule {
  const providers = [
    { provide: Settings, useValue: settings },
    { provide: Database, useValue: database },
    Log,
    BodyChecker,
    UploadsService,
  ];
  return { module: CoreModule, global: true, providers, exports: providers };
}

@Module({})
export class AppModule {
  static forWorker(settings: Settings, database: Database): DynamicModule {
    return { module: AppModule, imports: [core(settings, database), QueueModule] };
  }

  static forServer(settings: Settings, database: Database): DynamicModule {
    return {
      module: AppModule,
      imports: [
        core(settings, database),
        ModelsModule,
        PredictionsModule,
        JobsModule,
        MonitorModule,
        AnalysisModule,
        OperationsModule,
        ExplorerModule,
      ],
    };
  }
}
