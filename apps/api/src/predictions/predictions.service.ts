import { Injectable } from '@nestjs/common';
import { isBadRow } from '@hedgeset/rows';
import { ComputeService, type RequestLane } from '../compute/compute.service';
import { unpackTraffic } from '../compute/packed-traffic';
import type { Predicted } from '../compute/prediction-tasks';
import { jsonAnswer } from '../http/json-answer';
import type { Sent } from '../http/json-body';
import type { LabelledRowsDto, RowsDto } from '../http/requests.dto';
import { ModelCacheService, type OpenModel } from '../models/model-cache.service';
import type { ModelRef } from '../models/model-ref.decorator';
import { TrafficService } from '../monitor/traffic.service';
import { MetricsService } from '../operations/metrics.service';
import { linesOf, type Batch } from './batches';
import { placeFor } from './placement';
import { predictRows, trafficOf, type Prediction } from './predict-rows';

@Injectable()
export class PredictionsService {
  constructor(
    private readonly cache: ModelCacheService,
    private readonly compute: ComputeService,
    private readonly traffic: TrafficService,
    private readonly metrics: MetricsService,
  ) {}

  async predict(ref: ModelRef, body: Sent<RowsDto>): Promise<object> {
    const open = await this.cache.open(ref);
    if (!('checked' in body)) return jsonAnswer(await this.onThread('heavy', open, body));
    const { rows } = body.checked;
    const place = placeFor(open.model, rows);
    return place === 'event loop'
      ? { version: open.version, ...(await this.inPlace(open, body.checked)) }
      : jsonAnswer(await this.onThread(place, open, body));
  }

  async predictLines(
    open: OpenModel,
    batch: Batch,
    keepGoing?: boolean,
  ): Promise<string | Uint8Array> {
    const { rows, rowsBefore } = batch;
    const place = placeFor(open.model, rows);
    return place === 'event loop'
      ? linesOf(batch, (await this.inPlace(open, { rows, keepGoing })).sets)
      : this.onThread(place, open, { checked: { rows, keepGoing } }, rowsBefore);
  }

  /** The lines for a stream that is too bulky to read on the event loop. */
  async *predictBulkyLines(
    open: OpenModel,
    source: { body: Sent<RowsDto> } | { path: string; keepGoing: boolean },
  ): AsyncGenerator<Uint8Array> {
    const batches = this.compute.predictStream({ ...source, model: open.shared }, () =>
      this.traffic.scoresWanted(open),
    );
    for await (const predicted of batches) yield this.recorded(open, predicted);
  }

  async evaluate(ref: ModelRef, body: Sent<LabelledRowsDto>): Promise<object> {
    const { shared } = await this.cache.open(ref);
    return jsonAnswer(await this.compute.run('evaluate', { body, model: shared }));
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
    rowsBefore?: number,
  ): Promise<Uint8Array> {
    const mostScores = this.traffic.scoresWanted(open);
    const task = { model: open.shared, body, mostScores, rowsBefore };
    return this.recorded(open, await this.compute.run('predict', task, lane));
  }

  private recorded(open: OpenModel, { answer, traffic }: Predicted): Uint8Array {
    this.traffic.record(open, () => unpackTraffic(traffic));
    this.metrics.predictedRows.inc(traffic.rows);
    return answer;
  }
}
