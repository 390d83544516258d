import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type { Row } from '@hedgeset/public';
import { temporaryFolder } from '@hedgeset/formats';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isNpy, NDJSON } from '../http/bodies';
import type { Client } from '../http/client';
import { MOST_BYTES_IN_PLACE, type Sent } from '../http/json-body';
import type { RowsDto } from '../http/requests.dto';
import { problemFor } from '../http/problem';
import { ModelCacheService, type OpenModel } from '../models/model-cache.service';
import type { ModelRef } from '../models/model-ref.decorator';
import { Settings } from '../settings';
import { batchesOf, locateBatch, spooledRows } from './batches';
import { PredictionsService } from './predictions.service';
import { withQuery, type Asked } from './predict-rows';
import { readAhead } from './read-ahead';
import { requireNpy, spoolBody } from './spool';

type Lines = AsyncGenerator<string | Uint8Array>;

/** One set a line, in bounded memory. An error after the first line is sent as a last line, `{"error": problem}`. */
@Injectable()
export class PredictionStreamService {
  constructor(
    private readonly cache: ModelCacheService,
    private readonly predictions: PredictionsService,
    private readonly settings: Settings,
  ) {}

  /** Without a `body`, the rows are read from the request, as lines or an array. */
  async stream(
    ref: ModelRef,
    body: Sent<RowsDto> | undefined,
    request: FastifyRequest,
    reply: FastifyReply,
    query: Asked,
  ): Promise<Readable> {
    const open = await this.cache.open(ref);
    const lines = !body
      ? this.spooled(open, request, query)
      : 'checked' in body
        ? this.lines(open, body.checked.rows, request.client, withQuery(body.checked, query))
        : this.ahead(this.predictions.predictBulkyLines(open, { body, query }, request.client));
    const first = await lines.next();
    async function* all(): Lines {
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
  private async *spooled(open: OpenModel, { raw, client }: FastifyRequest, query: Asked): Lines {
    const { limits } = this.settings;
    const folder = await temporaryFolder();
    try {
      const { path, bytes } = await spoolBody(raw, folder.path, limits);
      if (isNpy(raw.headers['content-type'])) await requireNpy(path);
      // What does not start as a JSON row may be packed, and so of any size.
      const isSmall = bytes <= MOST_BYTES_IN_PLACE && /^\s*[[{]/.test(await readFile(path, 'utf8'));
      yield* isSmall
        ? this.lines(
            open,
            spooledRows(path, open.model.space, limits, query.keepGoing),
            client,
            query,
          )
        : this.ahead(this.predictions.predictBulkyLines(open, { path, query }, client));
    } finally {
      await folder.remove();
    }
  }

  private ahead(lines: AsyncIterable<Uint8Array>): Lines {
    return readAhead(lines, this.settings.limits.uploadBytes);
  }

  private async *lines(
    open: OpenModel,
    rows: Iterable<Row> | AsyncIterable<Row>,
    client: Client,
    asked: Asked,
  ): Lines {
    for await (const batch of batchesOf(rows))
      yield await locateBatch(
        batch.rowsBefore,
        this.predictions.predictLines(open, batch, client, asked),
      );
  }
}
