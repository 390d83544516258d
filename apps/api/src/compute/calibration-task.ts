import { createReadStream, statSync } from 'node:fs';
import { calibrate, readRows, readSpace, type Source } from '@hedgeset/core';
import { orderedBy } from '@hedgeset/formats';
import { overLimit } from '../http/problem';
import type { CalibrationDto } from '../jobs/calibration.dto';
import type { Limits } from '../settings';
import type { Part } from '../storage/datasets.repository';
import type { StoredModel } from '../storage/models.repository';
import { spaceIn, toStored, withinLimits } from './checks';

/** A job's options; `adapt` adds the traffic that stands in for a target. */
export type CalibrationRequest = Omit<CalibrationDto, 'rows' | 'target'> & {
  readonly trafficCounts?: readonly number[];
};

export interface CalibrationTask {
  readonly request: CalibrationRequest;
  /** The server's own temporary copies of the dataset. */
  readonly paths: Partial<Record<Part, string>>;
  /** Shared with the main thread: the rows done, and the share of the scores read. */
  readonly progress: Float64Array;
}

export async function calibrateDataset(
  { request, paths, progress }: CalibrationTask,
  limits: Limits,
): Promise<StoredModel> {
  const size = statSync(paths.scores!).size;
  async function* read(part: Part): AsyncGenerator<Buffer> {
    for await (const chunk of createReadStream(paths[part]!) as AsyncIterable<Buffer>) {
      if (part === 'scores') progress[1] = Math.min(1, progress[1] + chunk.length / size);
      yield chunk;
    }
  }
  const source = (part: Part): Source | undefined =>
    paths[part] ? { name: part, content: read(part), mostBytes: limits.unpackedBytes } : undefined;
  const [scores, labels, target, hierarchy] = [
    source('scores')!,
    source('labels'),
    source('target'),
    source('space'),
  ];
  const space = hierarchy
    ? await readSpace(hierarchy, { encoding: request.encoding })
    : spaceIn(request.space, limits);
  const model = await calibrate({
    ...request,
    space: withinLimits(
      await orderedBy(space, { encoding: request.encoding, classes: source('classes') }),
      limits,
    ),
    rows: readRows(scores, { ...request, labels, indices: source('indices') }),
    target: target && !request.trafficCounts ? readRows(target, request) : undefined,
    threads: 1,
    onProgress(rows) {
      progress[0] = rows;
      if (rows > limits.jobRows) throw overLimit('The number of rows', limits.jobRows);
    },
  });
  if (model.rows > limits.jobRows) throw overLimit('The number of rows', limits.jobRows);
  return toStored(model, limits);
}
