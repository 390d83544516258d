import type { Evaluation, PredictionSet, Row } from '@hedgeset/core';
import { collect } from '@hedgeset/core/internal';
import { Injectable } from '@nestjs/common';
import { ComputeService } from '../compute/compute.service';
import type { LabelledRowsDto } from '../http/options.dto';
import { ModelCacheService, type OpenModel } from '../models/model-cache.service';
import type { ModelRef } from '../models/model-ref.decorator';
import { TrafficService } from '../monitor/traffic.service';
import { MetricsService } from '../operations/metrics.service';

/** Up to this many rows times classes, solving costs less than the trip to a thread. */
const MOST_SCORES_IN_PLACE = 8000;
const MOST_ROWS_IN_PLACE = 16;
const MOST_NODES_IN_PLACE = 8;

@Injectable()
export class PredictionsService {
  constructor(
    private readonly cache: ModelCacheService,
    private readonly compute: ComputeService,
    private readonly traffic: TrafficService,
    private readonly metrics: MetricsService,
  ) {}

  async predict(ref: ModelRef, rows: Row[]): Promise<{ version: number; sets: PredictionSet[] }> {
    const open = await this.cache.open(ref);
    return { version: open.version, sets: await this.predictWith(open, rows) };
  }

  async predictWith(open: OpenModel, rows: Row[]): Promise<PredictionSet[]> {
    const mostScores = this.traffic.scoresWanted(open);
    let sets: PredictionSet[];
    if (isLight(open, rows)) {
      sets =
        rows.length === 1
          ? [await open.model.predict(rows[0])]
          : await collect(open.model.predictAll(rows, { threads: 1 }));
      this.traffic.record(open, () => open.observer.observe(rows, mostScores));
    } else {
      const predicted = await this.compute.run('predict', { model: open.shared, rows, mostScores });
      sets = predicted.sets;
      this.traffic.record(open, () => predicted.traffic);
    }
    this.metrics.predictedRows.inc(sets.length);
    return sets;
  }

  async evaluate(ref: ModelRef, body: LabelledRowsDto): Promise<Evaluation & { version: number }> {
    const { version, shared } = await this.cache.open(ref);
    return { version, ...(await this.compute.run('evaluate', { ...body, model: shared })) };
  }
}

/** Only the price rule on scores is quick whatever the row; the rest can take long enough to hold up others. */
function isLight({ model }: OpenModel, rows: readonly Row[]): boolean {
  const { space, rule, solver, maxNodes, method } = model.toJSON();
  if (
    rows.length > MOST_ROWS_IN_PLACE ||
    solver !== 'auto' ||
    method ||
    space.kind === 'code' ||
    space.kind === 'digits'
  )
    return false;
  if (space.kind !== 'flat' && (rule !== 'price' || maxNodes! > MOST_NODES_IN_PLACE)) return false;
  const classes = space.kind === 'years' ? space.to - space.from + 1 : space.leaves!.length;
  return (
    rows.length * classes <= MOST_SCORES_IN_PLACE && rows.every((row) => row?.scores !== undefined)
  );
}
