import { Injectable, StreamableFile } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isBadRow } from '@hedgeset/rows';
import { ComputeService, type RequestLane } from '../compute/compute.service';
import { unpackTraffic } from '../compute/packed-traffic';
import type { Predicted } from '../compute/prediction-tasks';
import { isNpy, NPY } from '../http/bodies';
import { BodyChecker } from '../http/body-checker';
import type { Client } from '../http/client';
import { jsonAnswer } from '../http/json-answer';
import type { Sent } from '../http/json-body';
import { LabelledRowsDto, type RowsDto } from '../http/requests.dto';
import { UploadsService } from '../http/uploads.service';
import { ModelCacheService, type OpenModel } from '../models/model-cache.service';
import type { ModelRef } from '../models/model-ref.decorator';
import { TrafficService } from '../monitor/traffic.service';
import { MetricsService } from '../operations/metrics.service';
import { Settings } from '../settings';
import { linesOf, type Batch } from './batches';
import { receiveLabelledFiles } from './labelled-files';
import { requireClasses } from './members';
import { placeFor } from './placement';
import { predictRows, trafficOf, withQuery, type Asked, type Prediction } from './predict-rows';
import { inTemporaryFolder, requireNpy, spoolBody } from './spool';

/** A few rows of a thousand scores, which should not wait behind a batch. */
const MOST_BYTES_OF_A_SMALL_ARRAY = 2 ** 16;

@Injectable()
export class PredictionsService {
  constructor(
    private readonly cache: ModelCacheService,
    private readonly compute: ComputeService,
    private readonly traffic: TrafficService,
    private readonly metrics: MetricsService,
    private readonly settings: Settings,
    private readonly uploads: UploadsService,
    private readonly bodies: BodyChecker,
  ) {}

  async predict(
    ref: ModelRef,
    body: Sent<RowsDto>,
    client: Client,
    query?: Asked,
  ): Promise<object> {
    const open = await this.cache.open(ref);
    if (!('checked' in body))
      return jsonAnswer(await this.onThread('heavy', open, body, client, { query }));
    const { rows } = body.checked;
    const place = placeFor(open.model, rows);
    return place === 'event loop'
      ? { version: open.version, ...(await this.inPlace(open, withQuery(body.checked, query))) }
      : jsonAnswer(await this.onThread(place, open, body, client, { query }));
  }

  /** For a .npy body or a .npy answer. Without a `body`, the array is read from the request. */
  async predictWithArrays(
    ref: ModelRef,
    body: Sent<RowsDto> | undefined,
    { raw, headers, client }: FastifyRequest,
    reply: FastifyReply,
    query: Asked,
  ): Promise<object> {
    const open = await this.cache.open(ref);
    const wantsMembers = isNpy(headers.accept);
    if (wantsMembers) requireClasses(open.model.space);
    const task = {
      model: open.shared,
      mostScores: this.traffic.scoresWanted(open),
      wantsMembers,
      query,
    };
    const predicted = body
      ? await this.compute.run('predict', { ...task, body }, client)
      : await inTemporaryFolder(async (folder) => {
          const { path, bytes } = await spoolBody(raw, folder, this.settings.limits);
          await requireNpy(path);
          const lane = bytes <= MOST_BYTES_OF_A_SMALL_ARRAY ? 'small' : 'heavy';
          return this.compute.run('predictArray', { ...task, path }, client, lane);
        });
    const answer = this.recorded(open, predicted);
    if (!wantsMembers) return jsonAnswer(answer);
    reply.header('hedgeset-version', open.version);
    return new StreamableFile(answer, { type: NPY });
  }

  async predictLines(
    open: OpenModel,
    batch: Batch,
    client: Client,
    asked: Asked,
  ): Promise<string | Uint8Array> {
    const { rows, rowsBefore } = batch;
    const place = placeFor(open.model, rows);
    return place === 'event loop'
      ? linesOf(batch, (await this.inPlace(open, { ...asked, rows })).sets)
      : this.onThread(place, open, { checked: { ...asked, rows } }, client, { rowsBefore });
  }

  /** The lines for a stream that is too bulky to read on the event loop. */
  async *predictBulkyLines(
    open: OpenModel,
    source: ({ body: Sent<RowsDto> } | { path: string }) & { query: Asked },
    client: Client,
  ): AsyncGenerator<Uint8Array> {
    const batches = this.compute.predictStream({ ...source, model: open.shared }, client, () =>
      this.traffic.scoresWanted(open),
    );
    for await (const predicted of batches) yield this.recorded(open, predicted);
  }

  /** From JSON, or from a form with files, as a calibration takes them. */
  async evaluate(ref: ModelRef, request: FastifyRequest, json: unknown): Promise<object> {
    const body = request.isMultipart() ? undefined : this.bodies.accept(LabelledRowsDto, json);
    const { shared } = await this.cache.open(ref);
    if (body)
      return jsonAnswer(
        await this.compute.run('evaluate', { body, model: shared }, request.client),
      );
    return inTemporaryFolder(async (folder) => {
      const files = await receiveLabelledFiles(this.uploads, request, folder);
      const body = this.bodies.accept(LabelledRowsDto, files.fields);
      const task = { model: shared, body, paths: files.paths };
      return jsonAnswer(await this.compute.run('evaluateFiles', task, request.client));
    });
  }

  private async inPlace(open: OpenModel, body: RowsDto): Promise<Prediction> {
    const prediction = await predictRows(open.model, body);
    this.traffic.record(open, () =>
      trafficOf(open.observer, body.rows, prediction, this.traffic.scoresWanted(open)),
    );
    this.metrics.predictedRows.inc(prediction.sets.filter((set) => !isBadRow(set)).length);
    return prediction;
  }

  private async onThread(
    lane: RequestLane,
    open: OpenModel,
    body: Sent<RowsDto>,
    client: Client,
    more: { query?: Asked; rowsBefore?: number },
  ): Promise<Uint8Array> {
    const mostScores = this.traffic.scoresWanted(open);
    const task = { model: open.shared, body, mostScores, ...more };
    return this.recorded(open, await this.compute.run('predict', task, client, lane));
  }

  private recorded(open: OpenModel, { answer, traffic }: Predicted): Uint8Array {
    this.traffic.record(open, () => unpackTraffic(traffic));
    this.metrics.predictedRows.inc(traffic.rows);
    return answer;
  }
}
