import { PREDICT_OPTIONS } from '@hedgeset/public/internal';
import { Controller, Post, Query, Req, Res } from '@nestjs/common';
import { ApiBody, ApiQuery, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { NDJSON, NPY } from '../http/bodies';
import { Flag, Json } from '../http/request.decorators';
import { LabelledRowsDto, RowsDto } from '../http/requests.dto';
import { Route } from '../http/route.decorator';
import { EVALUATION, PREDICTION } from '../http/schemas';
import { Pinnable, Ref, type ModelRef } from '../models/model-ref.decorator';
import { PredictionFormatsService } from './prediction-formats.service';
import { PredictionsService } from './predictions.service';

@ApiTags('predictions')
@Controller('v1/models/:name')
export class PredictionsController {
  constructor(
    private readonly predictions: PredictionsService,
    private readonly formats: PredictionFormatsService,
  ) {}

  @Post('predict')
  @Pinnable()
  @ApiBody({ type: RowsDto })
  @ApiQuery({
    name: 'keepGoing',
    required: false,
    type: 'boolean',
    description: `For a body of lines or an array: ${PREDICT_OPTIONS.keepGoing.help}.`,
  })
  @ApiQuery({
    name: 'detail',
    required: false,
    type: 'boolean',
    description: `For any body: ${PREDICT_OPTIONS.detail.help}.`,
  })
  @Route(
    `Each row's set; send or accept ${NDJSON} to stream one a line, or ${NPY} for arrays`,
    'read',
    200,
    PREDICTION,
  )
  predict(
    @Ref() ref: ModelRef,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
    @Json() json: unknown,
    @Query('keepGoing') keepGoing: unknown,
    @Flag('detail') detail: boolean | undefined,
  ): Promise<object> {
    return this.formats.predict(ref, { request, reply, json, keepGoing, detail });
  }

  @Post('evaluate')
  @Pinnable()
  @Route('Measure coverage and size on labelled rows', 'read', 200, EVALUATION)
  @ApiBody({ type: LabelledRowsDto })
  evaluate(
    @Ref() ref: ModelRef,
    @Req() request: FastifyRequest,
    @Json() json: unknown,
  ): Promise<object> {
    return this.predictions.evaluate(ref, request, json);
  }
}
