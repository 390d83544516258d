import { Module } from '@nestjs/common';
import { ComputeModule } from '../compute/compute.module';
import { StorageModule } from '../storage/storage.module';
import { JobsController } from './jobs.controller';
import { JobsService } from './jobs.service';
import { QueueModule } from './queue.module';

@Module({
  imports: [ComputeModule, QueueModule, StorageModule],
  controllers: [JobsController],
  providers: [JobsService],
  exports: [JobsService],
})
export class JobsModule {}
