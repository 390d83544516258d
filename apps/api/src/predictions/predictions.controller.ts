import { PREDICT_OPTIONS } from '@hedgeset/public/internal';
import { quote } from '@hedgeset/errors';
import { Controller, Post, Query, Req, Res } from '@nestjs/common';
import { ApiBody, ApiQuery, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isNpy, NDJSON, NPY } from '../http/bodies';
import { Problem } from '../http/problem';
import { LabelledRowsDto, RowsDto } from '../http/requests.dto';
import { Route } from '../http/route.decorator';
import { EVALUATION, PREDICTION } from '../http/schemas';
import { BodyChecker } from '../http/body-checker';
import { Pinnable, Ref, type ModelRef } from '../models/model-ref.decorator';
import { PredictionStreamService } from './prediction-stream.service';
import { PredictionsService } from './predictions.service';

@ApiTags('predictions')
@Controller('v1/models/:name')
export class PredictionsController {
  constructor(
    private readonly predictions: PredictionsService,
    private readonly streams: PredictionStreamService,
    private readonly bodies: BodyChecker,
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
    @Query('keepGoing') keepGoing: unknown,
  ): Promise<object> {
    const { accept = '', 'content-type': type = '' } = request.headers;
    const isLines = /ndjson|jsonl/i.test(type);
    const body = isLines || isNpy(type) ? undefined : this.bodies.accept(RowsDto, request.body);
    if (keepGoing !== undefined && (body || (keepGoing !== 'true' && keepGoing !== 'false'))) {
      throw new Problem(
        400,
        'invalid_request',
        `The query's keepGoing is ${quote(keepGoing)}. Give true or false: in the query for a body of lines or an array, and otherwise in the body.`,
      );
    }
    if (isLines && isNpy(accept))
      throw new Problem(
        400,
        'invalid_request',
        `A body of lines is answered in lines. For ${NPY}, send an array or JSON.`,
      );
    if (isLines || accept.includes(NDJSON))
      return this.streams.stream(ref, body, request, reply, keepGoing === 'true');
    return body && !isNpy(accept)
      ? this.predictions.predict(ref, body, request.client)
      : this.predictions.predictWithArrays(ref, body, request, reply, keepGoing === 'true');
  }

  @Post('evaluate')
  @Pinnable()
  @Route('Measure coverage and size on labelled rows', 'read', 200, EVALUATION)
  @ApiBody({ type: LabelledRowsDto })
  evaluate(@Ref() ref: ModelRef, @Req() request: FastifyRequest): Promise<object> {
    return request.isMultipart()
      ? this.predictions.evaluateUpload(ref, request)
      : this.predictions.evaluate(
          ref,
          this.bodies.accept(LabelledRowsDto, request.body),
          request.client,
        );
  }
}
