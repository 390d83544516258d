import {
  estimateShift,
  Model,
  shiftIntervals,
  solve,
  type Evaluation,
  type PredictionSet,
  type Row,
  type ShiftIntervals,
} from '@hedgeset/core';
import {
  collect,
  errorRatesFor,
  loadDemo,
  Observer,
  recipeFor,
  withoutNodes,
  type Traffic,
} from '@hedgeset/core/internal';
import { LRUCache } from 'lru-cache';
import type { EstimateDto, IntervalsDto, SolveDto } from '../analysis/analysis.dto';
import type { LabelledRowsDto } from '../http/options.dto';
import type { CalibrationDto } from '../jobs/calibration.dto';
import type { Limits } from '../settings';
import type { StoredModel } from '../storage/models.repository';
import { spaceIn, toStored } from './checks';

/** A version's file in shared memory, so that sending it to a thread copies nothing. */
export interface SharedModel {
  readonly id: string;
  readonly bytes: Uint8Array;
}

export interface Predicted {
  readonly sets: PredictionSet[];
  readonly traffic: Traffic;
}

const MODELS_A_THREAD = 8;
const ON_THIS_THREAD = { threads: 1 };
const opened = new LRUCache<string, { model: Model; observer: Observer }>({ max: MODELS_A_THREAD });

function open({ id, bytes }: SharedModel): { model: Model; observer: Observer } {
  if (!opened.has(id)) {
    const model = Model.fromJSON(JSON.parse(Buffer.from(bytes).toString()));
    opened.set(id, { model, observer: new Observer(model.toJSON()) });
  }
  return opened.get(id)!;
}

export function checkModel(json: unknown, limits: Limits): StoredModel {
  return toStored(Model.fromJSON(json), limits);
}

/** Finds at once the mistakes that need no rows to be seen. */
export function checkCalibration(options: CalibrationDto, limits: Limits): void {
  errorRatesFor(options);
  recipeFor({ ...options, space: spaceIn(options.space, limits) });
}

export async function predict({
  model,
  rows,
  mostScores,
}: {
  model: SharedModel;
  rows: Row[];
  mostScores: number;
}): Promise<Predicted> {
  const { model: ready, observer } = open(model);
  return {
    sets: await collect(ready.predictAll(rows, ON_THIS_THREAD)),
    traffic: observer.observe(rows, mostScores),
  };
}

export function evaluate({
  model,
  rows,
  labelKind,
}: LabelledRowsDto & { model: SharedModel }): Promise<Evaluation> {
  return open(model).model.evaluate(rows, { ...ON_THIS_THREAD, labelKind });
}

export async function solveRows(
  request: SolveDto,
  limits: Limits,
): Promise<{ sets: PredictionSet[] }> {
  const space = withoutNodes(spaceIn(request.space, limits), request.removeNodes);
  return { sets: await collect(solve({ ...request, ...ON_THIS_THREAD, space })) };
}

export async function estimate(request: EstimateDto, limits: Limits): Promise<object> {
  const result = await estimateShift({ ...request, space: spaceIn(request.space, limits) });
  return { ...result, adjusted: result.adjusted?.map((row) => Array.from(row)) };
}

export function intervals(request: IntervalsDto, limits: Limits): Promise<ShiftIntervals> {
  return shiftIntervals({ ...request, space: spaceIn(request.space, limits) });
}

export async function demo(): Promise<object> {
  const { space, calibration, test } = await loadDemo();
  return { space, rows: [...calibration, ...test] };
}
