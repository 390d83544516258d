import { createReadStream, statSync } from 'node:fs';
import type { MessagePort } from 'node:worker_threads';
import { calibrate, type CalibrateOptions, type SlowNotice, type Source } from '@hedgeset/public';
import { explore, type ExploreWatcher } from '@hedgeset/evaluation';
import { HIERARCHY_OPTIONS, orderedBy, readRows, readSpace } from '@hedgeset/formats';
import { withoutNodes } from '@hedgeset/kinds';
import { settingsOf } from '@hedgeset/options';
import { optionsOf } from '@hedgeset/public/internal';
import { overSetting } from '../http/problem';
import type { CalibrationDto } from '../http/requests.dto';
import type { Limits } from '../settings';
import type { Part, StoredPart } from '../storage/datasets.repository';
import type { StoredModel } from '../storage/models.repository';
import { spaceIn, toStored, withinLimits } from './checks';
import { encodeJson } from './encoding';
import { recalibrate, type FeedbackOrigin } from './recalibration';
import { unpackRows } from './row-frames';

/** A job's options; `adapt` adds the traffic that stands in for a target, or says that the rows are feedback. */
export type CalibrationRequest = Omit<CalibrationDto, 'rows' | 'target'> & {
  readonly trafficCounts?: readonly number[];
  readonly feedback?: FeedbackOrigin;
};

/** The server's own temporary copies of the files. */
export type DatasetPaths = Partial<Record<StoredPart, string>>;

export interface DatasetTask {
  readonly request: CalibrationRequest;
  readonly paths: DatasetPaths;
  /** Shared with the main thread: the rows done, the share of the scores read, and the rows to do, or 0. */
  readonly progress?: Float64Array;
  /** Takes each notice that the work is slow. */
  readonly notices?: MessagePort;
}

async function* read(
  { paths, progress }: DatasetTask,
  part: Part,
  onRead?: (share: number) => void,
): AsyncGenerator<Buffer> {
  const size = statSync(paths[part]!).size;
  for await (const chunk of createReadStream(paths[part]!) as AsyncIterable<Buffer>) {
    if (progress && part === 'scores') {
      progress[1] = Math.min(1, progress[1] + chunk.length / size);
      onRead?.(progress[1]);
    }
    yield chunk;
  }
}

async function optionsFor(
  task: DatasetTask,
  limits: Limits,
): Promise<CalibrateOptions & CalibrationRequest> {
  const { request, paths } = task;
  const source = (part: Part): Source | undefined =>
    paths[part]
      ? {
          name: part,
          content: read(task, part, (share) => (rows.shareRead = share)),
          mostBytes: limits.unpackedBytes,
        }
      : undefined;
  const [hierarchy, target] = [source('space'), source('target')];
  const { encoding } = request;
  const space = hierarchy
    ? await readSpace(hierarchy, { encoding, ...settingsOf(HIERARCHY_OPTIONS, request) })
    : spaceIn(request.space, limits);
  const ordered = await orderedBy(space, { encoding, classes: source('classes') });
  const rows = readRows(source('scores')!, {
    ...request,
    labels: source('labels'),
    indices: source('indices'),
  });
  return {
    ...optionsOf('calibrate', request),
    space: withoutNodes(withinLimits(ordered, limits), request.removeNodes),
    rows,
    target: target && !request.trafficCounts ? readRows(target, request) : undefined,
  };
}

export async function calibrateDataset(task: DatasetTask, limits: Limits): Promise<StoredModel> {
  const onProgress = (rows: number, total = 0): void => {
    if (Math.max(rows, total) > limits.jobRows)
      throw overSetting('The number of rows', limits, 'jobRows');
    if (task.progress === undefined) return;
    // In this order, so that the main thread never sees rows done without their total.
    task.progress[2] = total;
    task.progress[0] = rows;
  };
  const onSlow = (notice: SlowNotice): void => task.notices?.postMessage(notice);
  const keptRows = (): ReturnType<typeof unpackRows> => unpackRows(read(task, 'scores'));
  const model = task.paths.base
    ? await recalibrate(task.request, task.paths.base, keptRows, { onProgress, onSlow })
    : await calibrate({ ...(await optionsFor(task, limits)), threads: 1, onProgress, onSlow });
  onProgress(model.rows);
  return toStored(model, limits);
}

export async function exploreDataset(
  { body, paths }: { body: CalibrationDto; paths: DatasetPaths },
  limits: Limits,
  watcher: ExploreWatcher = {},
): Promise<Uint8Array> {
  const options = await optionsFor({ request: body, paths }, limits);
  return encodeJson(await explore({ ...options, ...watcher }));
}
