import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { readRows, type Row } from '@hedgeset/core';
import { locate } from '@hedgeset/errors';
import { temporaryFolder } from '@hedgeset/formats';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { capped, NDJSON, refuseDeepNesting } from '../http/bodies';
import { problemFor } from '../http/problem';
import { ModelCacheService, type OpenModel } from '../models/model-cache.service';
import type { ModelRef } from '../models/model-ref.decorator';
import { Settings } from '../settings';
import { PredictionsService } from './predictions.service';

const ROWS_A_BATCH = 256;

/** One set a line, in bounded memory. An error after the first line is sent as a last line, `{"error": problem}`. */
@Injectable()
export class PredictionStreamService {
  constructor(
    private readonly cache: ModelCacheService,
    private readonly predictions: PredictionsService,
    private readonly settings: Settings,
  ) {}

  /** Without `rows`, they are read from the request, one a line. */
  async stream(
    ref: ModelRef,
    rows: Row[] | undefined,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<Readable> {
    const open = await this.cache.open(ref);
    const lines = this.lines(open, rows ?? this.spooled(request, open));
    const first = await lines.next();
    async function* all(): AsyncGenerator<string> {
      try {
        if (!first.done) yield first.value;
        yield* lines;
      } catch (error) {
        yield `${JSON.stringify({ error: problemFor(error) })}\n`;
      }
    }
    reply.type(NDJSON).header('hedgeset-version', open.version);
    return Readable.from(all()).once('close', () => void lines.return(undefined));
  }

  /** Most clients send their whole body before they read, so answering sooner would deadlock with them. */
  private async *spooled({ raw }: FastifyRequest, { model }: OpenModel): AsyncGenerator<Row> {
    const { uploadBytes, unpackedBytes } = this.settings.limits;
    const folder = await temporaryFolder();
    try {
      const path = join(folder.path, 'rows');
      await writeFile(path, capped(raw.iterator({ destroyOnReturn: false }), uploadBytes));
      yield* readRows({
        name: 'The body',
        content: createReadStream(path),
        mostBytes: unpackedBytes,
      }).rowsFor(model.space);
    } finally {
      await folder.remove();
    }
  }

  private async *lines(
    open: OpenModel,
    rows: Iterable<Row> | AsyncIterable<Row>,
  ): AsyncGenerator<string> {
    let batch: Row[] = [];
    let done = 0;
    const answer = async (): Promise<string> => {
      const sets = await this.predictions.predictWith(open, batch).catch((error: unknown) => {
        throw done === 0 ? error : locate(error, `After the first ${done} rows`);
      });
      const text = sets
        .map((set, i) => `${JSON.stringify({ ...set, id: batch[i].id ?? done + i })}\n`)
        .join('');
      [batch, done] = [[], done + batch.length];
      return text;
    };
    for await (const row of rows) {
      refuseDeepNesting(row);
      if (batch.push(row) === ROWS_A_BATCH) yield await answer();
    }
    if (batch.length > 0) yield await answer();
  }
}
