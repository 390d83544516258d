import { Controller, Delete, Get, Post, Put } from '@nestjs/common';
import { ApiBody, ApiQuery, ApiTags } from '@nestjs/swagger';
import type { Client } from '../http/client';
import type { Sent } from '../http/json-body';
import { Caller, Flag, Json } from '../http/request.decorators';
import { PromoteDto, RollbackDto } from '../http/requests.dto';
import { Route } from '../http/route.decorator';
import { MODEL_FILE, MODELS, VERSION, VERSIONS } from '../http/schemas';
import { Named, Pinnable, Ref, type ModelRef } from './model-ref.decorator';
import { ModelsService } from './models.service';

@ApiTags('models')
@Controller('v1/models')
export class ModelsController {
  constructor(private readonly models: ModelsService) {}

  @Get()
  @Route("Each model's live version, or its latest if none is live", 'read', 200, MODELS)
  list(): Promise<object> {
    return this.models.list();
  }

  @Put(':name')
  @Named()
  @ApiBody({ schema: MODEL_FILE })
  @ApiQuery({
    name: 'live',
    required: false,
    type: 'boolean',
    description: 'False stores the version without making it live. True by default.',
  })
  @Route('Store a model file as the next version', 'write', 201, VERSION)
  store(
    @Ref() { name }: ModelRef,
    @Json() file: unknown,
    @Caller() client: Client,
    @Flag('live') live?: boolean,
  ): Promise<object> {
    return this.models.store(name, file, client, live);
  }

  @Post(':name/promote')
  @Named()
  @ApiBody({ type: PromoteDto })
  @Route('Make a version live', 'write', 200, VERSION)
  promote(@Ref() { name }: ModelRef, @Json(PromoteDto) body: Sent<PromoteDto>): Promise<object> {
    return this.models.promote(name, body);
  }

  @Post(':name/rollback')
  @Named()
  @ApiBody({ type: RollbackDto, required: false })
  @Route('Go back to the version that was live before', 'write', 200, VERSION)
  rollBack(@Ref() { name }: ModelRef, @Json(RollbackDto) body: Sent<RollbackDto>): Promise<object> {
    return this.models.rollBack(name, body);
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
