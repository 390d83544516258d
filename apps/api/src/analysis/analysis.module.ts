import { Module } from '@nestjs/common';
import { ComputeModule } from '../compute/compute.module';
import { AnalysisController } from './analysis.controller';

@Module({ imports: [ComputeModule], controllers: [AnalysisController] })
export class AnalysisModule {}
