import { Controller, Get, Headers, Post, UseInterceptors } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiQuery, ApiTags } from '@nestjs/swagger';
import { AdaptDto, FeedbackDto } from '../http/requests.dto';
import { Route } from '../http/route.decorator';
import { FEEDBACK_REPLY, JOB, MONITOR } from '../http/schemas';
import type { Client } from '../http/client';
import type { Sent } from '../http/json-body';
import { Caller, Flag, Json } from '../http/request.decorators';
import { JobLocation } from '../jobs/job-location.interceptor';
import { Pinnable, Ref, type ModelRef } from '../models/model-ref.decorator';
import { MonitorService } from './monitor.service';

@ApiTags('monitor')
@Controller('v1/models/:name')
export class MonitorController {
  constructor(private readonly monitor: MonitorService) {}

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
    @Json(FeedbackDto) body: Sent<FeedbackDto>,
    @Caller() client: Client,
    @Headers('idempotency-key') retryKey?: string,
    @Flag('brief') brief?: boolean,
  ): Promise<object> {
    return this.monitor.feedback(ref, body, client, { retryKey, brief });
  }

  @Post('adapt')
  @UseInterceptors(JobLocation)
  @ApiBody({ type: AdaptDto, required: false })
  @Pinnable()
  @Route('Calibrate a new version for the traffic seen, or on the rows fed back', 'write', 202, JOB)
  adapt(
    @Ref() ref: ModelRef,
    @Json(AdaptDto) body: Sent<AdaptDto>,
    @Caller() client: Client,
  ): Promise<object> {
    return this.monitor.adapt(ref, body, client);
  }
}
