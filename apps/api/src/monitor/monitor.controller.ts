import { Body, Controller, Get, Post, Query, Req, Res } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiQuery, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { queryFlag } from '../http/query-flag';
import { AdaptDto, FeedbackDto } from '../http/requests.dto';
import { Route } from '../http/route.decorator';
import { FEEDBACK_REPLY, JOB, MONITOR } from '../http/schemas';
import { BodyChecker } from '../http/body-checker';
import { Pinnable, Ref, type ModelRef } from '../models/model-ref.decorator';
import { MonitorService } from './monitor.service';

@ApiTags('monitor')
@Controller('v1/models/:name')
export class MonitorController {
  constructor(
    private readonly monitor: MonitorService,
    private readonly bodies: BodyChecker,
  ) {}

  @Get('monitor')
  @Pinnable()
  @Route('The class mix, the running coverage and the alarms', 'read', 200, MONITOR)
  report(@Ref() ref: ModelRef): Promise<object> {
    return this.monitor.report(ref);
  }

  @Post('feedback')
  @Pinnable()
  @Route('Give the monitor rows with their true labels', 'write', 200, FEEDBACK_REPLY)
  @ApiHeader({
    name: 'idempotency-key',
    required: false,
    description:
      'Feedback sent again under the same key within an hour counts once. Other feedback under that key is refused with 422.',
  })
  @ApiQuery({ name: 'brief', required: false, type: 'boolean', description: 'As in the body.' })
  @ApiBody({ type: FeedbackDto })
  feedback(
    @Ref() ref: ModelRef,
    @Body() body: unknown,
    @Req() { headers, client }: FastifyRequest,
    @Query('brief') brief: unknown,
  ): Promise<object> {
    return this.monitor.feedback(ref, this.bodies.accept(FeedbackDto, body), client, {
      retryKey: headers['idempotency-key']?.toString(),
      brief: queryFlag('brief', brief),
    });
  }

  @Post('adapt')
  @ApiBody({ type: AdaptDto, required: false })
  @Pinnable()
  @Route('Calibrate a new version for the traffic seen, or on the rows fed back', 'write', 202, JOB)
  async adapt(
    @Ref() ref: ModelRef,
    @Body() body: unknown,
    @Req() { client }: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    const job = await this.monitor.adapt(ref, this.bodies.accept(AdaptDto, body), client);
    reply.header('location', `/v1/jobs/${job.id}`);
    return job;
  }
}
