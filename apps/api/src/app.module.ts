import { Module } from '@nestjs/common';
import { ModelsController } from './models.controller';
import { ModelsService } from './models.service';
import { SolveController } from './solve.controller';

@Module({ controllers: [ModelsController, SolveController], providers: [ModelsService] })
export class AppModule {}
