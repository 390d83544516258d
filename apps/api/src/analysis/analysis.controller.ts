import { Body, Controller, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { ComputeService } from '../compute/compute.service';
import { jsonAnswer } from '../http/json-answer';
import { Route } from '../http/route.decorator';
import { SETS, SHIFT_ESTIMATE, SHIFT_INTERVALS } from '../http/schemas';
import { BodyChecker } from '../http/body-checker';
import { EstimateDto, IntervalsDto, SolveDto } from '../http/requests.dto';

@ApiTags('analysis')
@Controller('v1')
export class AnalysisController {
  constructor(
    private readonly compute: ComputeService,
    private readonly bodies: BodyChecker,
  ) {}

  @Post('solve')
  @Route("Each row's best set at a threshold, with no guarantee", 'read', 200, SETS)
  @ApiBody({ type: SolveDto })
  async solve(@Body() sent: unknown, @Req() { client }: FastifyRequest): Promise<object> {
    const body = this.bodies.accept(SolveDto, sent);
    return jsonAnswer(await this.compute.run('solveRows', { body }, client));
  }

  @Post('shift/estimate')
  @Route("Estimate the target's class mix", 'read', 200, SHIFT_ESTIMATE)
  @ApiBody({ type: EstimateDto })
  async estimate(@Body() sent: unknown, @Req() { client }: FastifyRequest): Promise<object> {
    const body = this.bodies.accept(EstimateDto, sent);
    return jsonAnswer(await this.compute.run('estimate', { body }, client));
  }

  @Post('shift/intervals')
  @Route('Bound how much more common each class is in the target', 'read', 200, SHIFT_INTERVALS)
  @ApiBody({ type: IntervalsDto })
  async intervals(@Body() sent: unknown, @Req() { client }: FastifyRequest): Promise<object> {
    const body = this.bodies.accept(IntervalsDto, sent);
    return jsonAnswer(await this.compute.run('intervals', { body }, client));
  }
}
