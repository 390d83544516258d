import type { MessagePort } from 'node:worker_threads';
import type { ExploreProgress, ExploreWatcher } from '@hedgeset/evaluation';
import { exploreDataset, type DatasetPaths } from '../compute/dataset-tasks';
import { encodeJson } from '../compute/encoding';
import type { CalibrationDto } from '../http/requests.dto';
import type { Limits } from '../settings';

export interface ExploreTask {
  readonly body: CalibrationDto;
  readonly paths: DatasetPaths;
  readonly port: MessagePort;
}

export interface ExploreLine {
  readonly text: Uint8Array;
  readonly isSample: boolean;
}

const MILLISECONDS_BETWEEN_REPORTS = 200;

/** Runs on a thread. It posts lines of `progress` and `sample`, and last the `result`. */
export async function exploreStream(
  { body, paths, port }: ExploreTask,
  limits: Limits,
): Promise<void> {
  const post = (name: 'progress' | 'sample' | 'result', json: Uint8Array): void => {
    const text = Buffer.concat([Buffer.from(`{"${name}":`), json, Buffer.from('}\n')]);
    port.postMessage({ text, isSample: name === 'sample' } satisfies ExploreLine);
  };
  let last: { stage: ExploreProgress['stage']; at: number } | undefined;
  const watcher: ExploreWatcher = {
    onStage(progress) {
      const at = performance.now();
      if (progress.stage === last?.stage && at - last.at < MILLISECONDS_BETWEEN_REPORTS) return;
      last = { stage: progress.stage, at };
      post('progress', encodeJson(progress));
    },
    onSample(exploration) {
      last = undefined;
      post('sample', encodeJson(exploration));
    },
  };
  post('result', await exploreDataset({ body, paths }, limits, watcher));
}
