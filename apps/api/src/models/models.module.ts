import { Module } from '@nestjs/common';
import { ComputeModule } from '../compute/compute.module';
import { MetricsModule } from '../operations/metrics.module';
import { StorageModule } from '../storage/storage.module';
import { ModelCacheService } from './model-cache.service';
import { ModelsController } from './models.controller';
import { ModelsService } from './models.service';
import { VersionLookupService } from './version-lookup.service';

@Module({
  imports: [ComputeModule, MetricsModule, StorageModule],
  controllers: [ModelsController],
  providers: [ModelCacheService, ModelsService, VersionLookupService],
  exports: [ModelCacheService],
})
export class ModelsModule {}
