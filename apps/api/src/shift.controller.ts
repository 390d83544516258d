import {
  estimateShift,
  shiftIntervals,
  type EstimateShiftOptions,
  type ShiftEstimate,
  type ShiftIntervals,
  type ShiftIntervalsOptions,
} from '@hedgeset/core';
import { Body, Controller, HttpCode, Post } from '@nestjs/common';

@Controller('v1/shift')
export class ShiftController {
  @Post('estimate')
  @HttpCode(200)
  estimate(@Body() body: EstimateShiftOptions): Promise<ShiftEstimate> {
    return estimateShift(body);
  }

  @Post('intervals')
  @HttpCode(200)
  intervals(@Body() body: ShiftIntervalsOptions): Promise<ShiftIntervals> {
    return shiftIntervals(body);
  }
}
