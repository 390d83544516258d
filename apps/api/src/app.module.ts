import { Module } from '@nestjs/common';
import { ModelsController } from './models.controller';
import { ModelsService } from './models.service';
import { ShiftController } from './shift.controller';
import { SolveController } from './solve.controller';

@Module({
  controllers: [ModelsController, SolveController, ShiftController],
  providers: [ModelsService],
})
export class AppModule {}
