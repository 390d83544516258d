import { Controller, Delete, Get, Param, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Route } from '../http/route.decorator';
import { JOB } from '../http/schemas';
import { Named, Ref, type ModelRef } from '../models/model-ref.decorator';
import { CalibrationDto } from '../http/requests.dto';
import { JobsService } from './jobs.service';

@ApiTags('jobs')
@Controller('v1')
export class JobsController {
  constructor(private readonly jobs: JobsService) {}

  @Post('models/:name/calibrations')
  @Named()
  @ApiBody({ type: CalibrationDto })
  @Route('Start calibrating the next version', 'write', 202, JOB)
  async calibrate(
    @Ref() { name }: ModelRef,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    const job = await this.jobs.calibrate(name, request);
    reply.header('location', `/v1/jobs/${job.id}`);
    return job;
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
