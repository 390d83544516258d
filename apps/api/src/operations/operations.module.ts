import { Module } from '@nestjs/common';
import { QueueModule } from '../jobs/queue.module';
import { MetricsModule } from './metrics.module';
import { OperationsController } from './operations.controller';

@Module({ imports: [MetricsModule, QueueModule], controllers: [OperationsController] })
export class OperationsModule {}
