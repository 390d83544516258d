import type { MessagePort } from 'node:worker_threads';
import {
  type EstimateShiftOptions,
  estimateShift,
  shiftIntervals,
  solve,
  type Row,
} from '@hedgeset/public';
import { loadDemo, optionsOf } from '@hedgeset/public/internal';
import { isRecord, quote } from '@hedgeset/errors';
import { withoutNodes } from '@hedgeset/kinds';
import { resolve } from '@hedgeset/model';
import { collect } from '@hedgeset/pipeline';
import type {
  AdaptDto,
  CalibrationDto,
  EstimateDto,
  IntervalsDto,
  SolveDto,
} from '../http/requests.dto';
import { Problem } from '../http/problem';
import type { Limits } from '../settings';
import type { Part } from '../storage/datasets.repository';
import type { StoredModel } from '../storage/models.repository';
import { spaceIn, toStored } from './checks';
import type { Progress } from '../storage/jobs.repository';
import type { CalibrationRequest } from './dataset-tasks';
import { encode, encodeJson } from './encoding';
import { MILLISECONDS_BETWEEN_REPORTS, postLine } from './post-line';
import { modelFrom } from './shared-model';

export { exploreStream } from '../explorer/explore-task';

export function checkModel({ body }: { body: unknown }, limits: Limits): StoredModel {
  return toStored(modelFrom(body), limits);
}

export function readAdaptation({ body }: { body: AdaptDto }): AdaptDto {
  return body;
}

/** Finds at once the mistakes that need no rows to be seen. */
export function checkCalibration(
  { options, files = [] }: { options: CalibrationRequest; files?: readonly Part[] },
  limits: Limits,
): void {
  const target = options.trafficCounts ? 'counts' : files.includes('target') ? 'rows' : undefined;
  // The kind of an uploaded space is known only in the job.
  resolve(
    { ...options, target },
    files.includes('space') ? undefined : spaceIn(options.space, limits),
  );
}

/** Splits a request into a job's options and the files to store beside those that were uploaded. */
export function prepareCalibration(
  { body: { rows, target, ...options }, files }: { body: CalibrationDto; files: readonly Part[] },
  limits: Limits,
): { options: CalibrationRequest; scores?: Uint8Array; target?: Uint8Array } {
  if (
    files.includes('scores') === (rows !== undefined) ||
    (files.includes('target') && target) ||
    (files.includes('space') && options.space)
  ) {
    throw new Problem(
      400,
      'invalid_request',
      'Give the rows once, as "rows" or as the file "scores", and the target and space at most once.',
    );
  }
  checkCalibration({ options, files: target ? [...files, 'target'] : files }, limits);
  // Whatever else a space's JSON holds stays on this thread.
  if (isRecord(options.space)) options.space = spaceIn(options.space, limits);
  return { options, scores: rows && jsonLines(rows), target: target && jsonLines(target) };
}

function jsonLines(rows: readonly Row[]): Uint8Array {
  const lines = rows.map((row, position) => {
    if (isRecord(row)) return `${JSON.stringify(row)}\n`;
    throw new Problem(
      400,
      'invalid_request',
      `Row ${position + 1} is ${quote(row)}; give an object.`,
    );
  });
  return encode(lines.join(''));
}

export async function solveRows({ body }: { body: SolveDto }, limits: Limits): Promise<Uint8Array> {
  const space = withoutNodes(spaceIn(body.space, limits), body.removeNodes);
  return encodeJson({
    sets: await collect(solve({ ...optionsOf('solve', body), threads: 1, space })),
  });
}

export async function estimate(
  { body }: { body: EstimateDto },
  limits: Limits,
  watchers: Pick<EstimateShiftOptions, 'onProgress' | 'onSlow'> = {},
): Promise<Uint8Array> {
  const result = await estimateShift({ ...body, ...watchers, space: spaceIn(body.space, limits) });
  return encodeJson({ ...result, adjusted: result.adjusted?.map((row) => Array.from(row)) });
}

/** Posts lines of `progress`, as a job has it, and last the `result`. */
export async function estimateStream(
  { body, port }: { body: EstimateDto; port: MessagePort },
  limits: Limits,
): Promise<void> {
  let progress: Progress = { rows: 0, share: null };
  let postedAt = -Infinity;
  const post = (): void => {
    postedAt = performance.now();
    postLine(port, 'progress', encodeJson(progress));
  };
  const result = await estimate({ body }, limits, {
    onProgress(rows, total) {
      progress = { ...progress, rows, share: rows / total };
      if (performance.now() - postedAt >= MILLISECONDS_BETWEEN_REPORTS) post();
    },
    onSlow(notice) {
      progress = { ...progress, notice };
      post();
    },
  });
  postLine(port, 'result', result);
}

export async function intervals(
  { body }: { body: IntervalsDto },
  limits: Limits,
): Promise<Uint8Array> {
  return encodeJson(await shiftIntervals({ ...body, space: spaceIn(body.space, limits) }));
}

export async function demo(): Promise<Uint8Array> {
  const { space, calibration, test } = await loadDemo();
  return encodeJson({ space, rows: [...calibration, ...test] });
}
