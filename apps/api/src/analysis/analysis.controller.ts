import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ComputeService } from '../compute/compute.service';
import { Route } from '../http/route.decorator';
import { SETS, SHIFT_ESTIMATE, SHIFT_INTERVALS } from '../http/schemas';
import { EstimateDto, IntervalsDto, SolveDto } from './analysis.dto';

@ApiTags('analysis')
@Controller('v1')
export class AnalysisController {
  constructor(private readonly compute: ComputeService) {}

  @Post('solve')
  @Route("Each row's best set at a threshold, with no guarantee", 'read', 200, SETS)
  solve(@Body() body: SolveDto): Promise<object> {
    return this.compute.run('solveRows', body);
  }

  @Post('shift/estimate')
  @Route("Estimate the target's class mix", 'read', 200, SHIFT_ESTIMATE)
  estimate(@Body() body: EstimateDto): Promise<object> {
    return this.compute.run('estimate', body);
  }

  @Post('shift/intervals')
  @Route('Bound how much more common each class is in the target', 'read', 200, SHIFT_INTERVALS)
  intervals(@Body() body: IntervalsDto): Promise<object> {
    return this.compute.run('intervals', body);
  }
}
