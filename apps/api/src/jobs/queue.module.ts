import { Module } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { ComputeModule } from '../compute/compute.module';
import { Settings } from '../settings';
import { StorageModule } from '../storage/storage.module';
import { BullQueue } from './bull.queue';
import { EmbeddedQueue } from './embedded.queue';
import { JobQueue } from './job-queue';
import { JobRunnerService } from './job-runner.service';

@Module({
  imports: [ComputeModule, StorageModule],
  providers: [
    JobRunnerService,
    {
      provide: JobQueue,
      // The runner is listed so that it and all that a queue needs exist by then.
      inject: [Settings, ModuleRef, JobRunnerService],
      useFactory: ({ databaseUrl }: Settings, module: ModuleRef) =>
        module.create<JobQueue>(databaseUrl ? BullQueue : EmbeddedQueue),
    },
  ],
  exports: [JobQueue],
})
export class QueueModule {}
