import { Module } from '@nestjs/common';
import { ComputeModule } from '../compute/compute.module';
import { JobsModule } from '../jobs/jobs.module';
import { ModelsModule } from '../models/models.module';
import { MetricsModule } from '../operations/metrics.module';
import { StorageModule } from '../storage/storage.module';
import { FeedbackWindowService } from './feedback-window.service';
import { MonitorController } from './monitor.controller';
import { MonitorService } from './monitor.service';
import { TrafficService } from './traffic.service';

@Module({
  imports: [ComputeModule, JobsModule, MetricsModule, ModelsModule, StorageModule],
  controllers: [MonitorController],
  providers: [FeedbackWindowService, MonitorService, TrafficService],
  exports: [TrafficService],
})
export class MonitorModule {}
