import { Module } from '@nestjs/common';
import { ComputeModule } from '../compute/compute.module';
import { ModelsModule } from '../models/models.module';
import { MonitorModule } from '../monitor/monitor.module';
import { MetricsModule } from '../operations/metrics.module';
import { PredictionFormatsService } from './prediction-formats.service';
import { PredictionStreamService } from './prediction-stream.service';
import { PredictionsController } from './predictions.controller';
import { PredictionsService } from './predictions.service';

@Module({
  imports: [ComputeModule, MetricsModule, ModelsModule, MonitorModule],
  controllers: [PredictionsController],
  providers: [PredictionFormatsService, PredictionsService, PredictionStreamService],
})
export class PredictionsModule {}
