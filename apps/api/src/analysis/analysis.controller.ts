import { Controller, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ComputeService } from '../compute/compute.service';
import { NDJSON } from '../http/bodies';
import { jsonAnswer } from '../http/json-answer';
import { linesAnswer } from '../http/lines-answer';
import { Route } from '../http/route.decorator';
import { SETS, SHIFT_ESTIMATE, SHIFT_INTERVALS } from '../http/schemas';
import type { Client } from '../http/client';
import type { Sent } from '../http/json-body';
import { Caller, Json } from '../http/request.decorators';
import { EstimateDto, IntervalsDto, SolveDto } from '../http/requests.dto';
import { Log } from '../operations/log';

@ApiTags('analysis')
@Controller('v1')
export class AnalysisController {
  constructor(
    private readonly compute: ComputeService,
    private readonly log: Log,
  ) {}

  @Post('solve')
  @Route("Each row's best set at a threshold, with no guarantee", 'read', 200, SETS)
  @ApiBody({ type: SolveDto })
  async solve(@Json(SolveDto) body: Sent<SolveDto>, @Caller() client: Client): Promise<object> {
    return jsonAnswer(await this.compute.run('solveRows', { body }, client));
  }

  @Post('shift/estimate')
  @Route("Estimate the target's class mix", 'read', 200, SHIFT_ESTIMATE)
  @ApiBody({ type: EstimateDto })
  async estimate(
    @Json(EstimateDto) body: Sent<EstimateDto>,
    @Caller() client: Client,
    @Req() { headers }: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    if (headers.accept?.includes(NDJSON))
      return linesAnswer(
        this.compute.lines('estimateStream', { body }, client),
        client,
        reply,
        this.log,
      );
    return jsonAnswer(await this.compute.run('estimate', { body }, client));
  }

  @Post('shift/intervals')
  @Route('Bound how much more common each class is in the target', 'read', 200, SHIFT_INTERVALS)
  @ApiBody({ type: IntervalsDto })
  async intervals(
    @Json(IntervalsDto) body: Sent<IntervalsDto>,
    @Caller() client: Client,
  ): Promise<object> {
    return jsonAnswer(await this.compute.run('intervals', { body }, client));
  }
}
