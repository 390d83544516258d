import type { MessagePort } from 'node:worker_threads';
import type { ExploreProgress, ExploreWatcher } from '@hedgeset/evaluation';
import { exploreDataset, type DatasetPaths } from '../compute/dataset-tasks';
import { encodeJson } from '../compute/encoding';
import { MILLISECONDS_BETWEEN_REPORTS, postLine } from '../compute/post-line';
import type { CalibrationDto } from '../http/requests.dto';
import type { Limits } from '../settings';

export interface ExploreTask {
  readonly body: CalibrationDto;
  readonly paths: DatasetPaths;
  readonly port: MessagePort;
}

/** Runs on a thread. It posts lines of `progress` and `sample`, and last the `result`. */
export async function exploreStream(
  { body, paths, port }: ExploreTask,
  limits: Limits,
): Promise<void> {
  let last: { stage: ExploreProgress['stage']; at: number } | undefined;
  const watcher: ExploreWatcher = {
    onStage(progress) {
      const at = performance.now();
      if (progress.stage === last?.stage && at - last.at < MILLISECONDS_BETWEEN_REPORTS) return;
      last = { stage: progress.stage, at };
      postLine(port, 'progress', encodeJson(progress));
    },
    onSample(exploration) {
      last = undefined;
      postLine(port, 'sample', encodeJson(exploration));
    },
  };
  postLine(port, 'result', await exploreDataset({ body, paths }, limits, watcher));
}
