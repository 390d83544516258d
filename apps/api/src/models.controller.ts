import { Body, Controller, HttpCode, Param, ParseIntPipe, Post, Put, Query } from '@nestjs/common';
import { ModelsService } from './models.service';
import { RowsDto } from './rows.dto';

@Controller('v1/models/:name')
export class ModelsController {
  constructor(private readonly models: ModelsService) {}

  @Put()
  @HttpCode(201)
  store(@Param('name') name: string, @Body() file: unknown): ReturnType<ModelsService['store']> {
    return this.models.store(name, file);
  }

  @Post('predict')
  @HttpCode(200)
  predict(
    @Param('name') name: string,
    @Body() body: RowsDto,
    @Query('version', new ParseIntPipe({ optional: true })) version?: number,
  ): ReturnType<ModelsService['predict']> {
    return this.models.predict(name, version, body.rows);
  }
}
