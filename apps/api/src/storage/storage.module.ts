import { Module } from '@nestjs/common';
import { DatasetsRepository } from './datasets.repository';
import { FeedbackRepository } from './feedback.repository';
import { JobsRepository } from './jobs.repository';
import { ModelsRepository } from './models.repository';
import { MonitorsRepository } from './monitors.repository';

@Module({
  providers: [
    DatasetsRepository,
    FeedbackRepository,
    JobsRepository,
    ModelsRepository,
    MonitorsRepository,
  ],
  exports: [
    DatasetsRepository,
    FeedbackRepository,
    JobsRepository,
    ModelsRepository,
    MonitorsRepository,
  ],
})
export class StorageModule {}
