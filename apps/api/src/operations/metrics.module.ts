import { Module } from '@nestjs/common';
import { ComputeModule } from '../compute/compute.module';
import { StorageModule } from '../storage/storage.module';
import { MetricsService } from './metrics.service';
import { ModelMetricsService } from './model-metrics.service';

@Module({
  imports: [ComputeModule, StorageModule],
  providers: [MetricsService, ModelMetricsService],
  exports: [MetricsService, ModelMetricsService],
})
export class MetricsModule {}
