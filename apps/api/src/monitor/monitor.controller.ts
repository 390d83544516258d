import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { LabelledRowsDto } from '../http/options.dto';
import { Route } from '../http/route.decorator';
import { JOB, MONITOR } from '../http/schemas';
import { Pinnable, Ref, type ModelRef } from '../models/model-ref.decorator';
import { AdaptDto } from './adapt.dto';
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
  @Route('Give the monitor rows with their true labels', 'write', 200, MONITOR)
  feedback(@Ref() ref: ModelRef, @Body() body: LabelledRowsDto): Promise<object> {
    return this.monitor.feedback(ref, body);
  }

  @Post('adapt')
  @Pinnable()
  @Route('Calibrate a new version from the stored rows, for the traffic seen', 'write', 202, JOB)
  adapt(@Ref() ref: ModelRef, @Body() body: AdaptDto): Promise<object> {
    return this.monitor.adapt(ref, body);
  }
}
