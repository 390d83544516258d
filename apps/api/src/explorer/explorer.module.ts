import { Module } from '@nestjs/common';
import { ComputeModule } from '../compute/compute.module';
import { StorageModule } from '../storage/storage.module';
import { ExplorerController } from './explorer.controller';
import { ExplorerService } from './explorer.service';

@Module({
  imports: [ComputeModule, StorageModule],
  controllers: [ExplorerController],
  providers: [ExplorerService],
})
export class ExplorerModule {}
