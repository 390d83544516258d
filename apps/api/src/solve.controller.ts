import { solve, type PredictionSet } from '@hedgeset/core';
import { spaceFromJSON } from '@hedgeset/core/internal';
import { namedSpace } from '@hedgeset/formats';
import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { SolveDto } from './rows.dto';

@Controller('v1/solve')
export class SolveController {
  @Post()
  @HttpCode(200)
  async solve(
    @Body() { space = 'flat', ...options }: SolveDto,
  ): Promise<{ sets: PredictionSet[] }> {
    const named = typeof space === 'string' ? namedSpace(space) : undefined;
    const sets: PredictionSet[] = [];
    for await (const set of solve({ ...options, space: named ?? spaceFromJSON(space) }))
      sets.push(set);
    return { sets };
  }
}
