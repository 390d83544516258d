import { Controller, Delete, Get, Param, Post, Req, UseInterceptors } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Json } from '../http/request.decorators';
import { Route } from '../http/route.decorator';
import { JOB } from '../http/schemas';
import { Named, Ref, type ModelRef } from '../models/model-ref.decorator';
import { CalibrationDto } from '../http/requests.dto';
import { JobLocation } from './job-location.interceptor';
import { JobsService } from './jobs.service';

@ApiTags('jobs')
@Controller('v1')
export class JobsController {
  constructor(private readonly jobs: JobsService) {}

  @Post('models/:name/calibrations')
  @UseInterceptors(JobLocation)
  @Named()
  @ApiBody({ type: CalibrationDto })
  @Route('Start calibrating the next version', 'write', 202, JOB)
  calibrate(
    @Ref() { name }: ModelRef,
    @Req() request: FastifyRequest,
    @Json() json: unknown,
  ): Promise<object> {
    return this.jobs.calibrate(name, request, json);
  }

  @Get('jobs/:id')
  @Route("A job's progress and result", 'read', 200, JOB)
  find(@Param('id') id: string): Promise<object> {
    return this.jobs.find(id);
  }

  @Delete('jobs/:id')
  @Route('Cancel a job', 'write', 200, JOB)
  cancel(@Param('id') id: string): Promise<object> {
    return this.jobs.cancel(id);
  }
}
