import { Body, Controller, Delete, Get, Put } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Route } from '../http/route.decorator';
import { MODEL_FILE, MODELS, VERSION, VERSIONS } from '../http/schemas';
import { Named, Pinnable, Ref, type ModelRef } from './model-ref.decorator';
import { ModelsService } from './models.service';

@ApiTags('models')
@Controller('v1/models')
export class ModelsController {
  constructor(private readonly models: ModelsService) {}

  @Get()
  @Route("Each model's latest version", 'read', 200, MODELS)
  list(): Promise<object> {
    return this.models.list();
  }

  @Put(':name')
  @Named()
  @ApiBody({ schema: MODEL_FILE })
  @Route('Store a model file as the next version', 'write', 201, VERSION)
  store(@Ref() { name }: ModelRef, @Body() file: unknown): Promise<object> {
    return this.models.store(name, file);
  }

  @Get(':name')
  @Pinnable()
  @Route('Describe a version', 'read', 200, VERSION)
  describe(@Ref() ref: ModelRef): Promise<object> {
    return this.models.describe(ref);
  }

  @Delete(':name')
  @Named()
  @Route('Delete every version, with its rows, monitor and jobs', 'write', 204)
  delete(@Ref() { name }: ModelRef): Promise<void> {
    return this.models.delete(name);
  }

  @Get(':name/versions')
  @Named()
  @Route('Every version, oldest first', 'read', 200, VERSIONS)
  versions(@Ref() { name }: ModelRef): Promise<object> {
    return this.models.versions(name);
  }

  @Get(':name/file')
  @Pinnable()
  @Route('Export a model file', 'read', 200, MODEL_FILE)
  file(@Ref() ref: ModelRef): Promise<object> {
    return this.models.file(ref);
  }
}
