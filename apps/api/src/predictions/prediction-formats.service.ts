import { quote } from '@hedgeset/errors';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isNpy, NDJSON, NPY } from '../http/bodies';
import { BodyChecker } from '../http/body-checker';
import { Problem } from '../http/problem';
import { RowsDto } from '../http/requests.dto';
import type { ModelRef } from '../models/model-ref.decorator';
import { PredictionStreamService } from './prediction-stream.service';
import { PredictionsService } from './predictions.service';

interface Exchange {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly json: unknown;
  readonly keepGoing: unknown;
  readonly detail: boolean | undefined;
}

/** Chooses between JSON, lines and arrays, by what is sent and what is accepted. */
@Injectable()
export class PredictionFormatsService {
  constructor(
    private readonly predictions: PredictionsService,
    private readonly streams: PredictionStreamService,
    private readonly bodies: BodyChecker,
  ) {}

  predict(ref: ModelRef, { request, reply, json, keepGoing, detail }: Exchange): Promise<object> {
    const { accept = '', 'content-type': type = '' } = request.headers;
    const isLines = /ndjson|jsonl/i.test(type);
    const body = isLines || isNpy(type) ? undefined : this.bodies.accept(RowsDto, json);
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
    const query = { keepGoing: keepGoing === 'true', detail };
    if (isLines || accept.includes(NDJSON))
      return this.streams.stream(ref, body, request, reply, query);
    return body && !isNpy(accept)
      ? this.predictions.predict(ref, body, request.client, query)
      : this.predictions.predictWithArrays(ref, body, request, reply, query);
  }
}
