import type { RowFile } from '@hedgeset/formats';
import type { SingleBar } from 'cli-progress';
import { count } from '@hedgeset/views/format';

const QUIET_MILLISECONDS = 500;
const MILLISECONDS_BETWEEN_LOG_LINES = 10_000;

/** Shows a bar on standard error once the work has gone on for a moment; in a log, a line now and then. */
export async function withProgress<Result>(
  verb: string,
  file: Partial<Pick<RowFile, 'shareRead'>>,
  work: (onProgress: (rows: number) => void) => Promise<Result>,
): Promise<Result> {
  const quietUntil =
    Date.now() + (process.stderr.isTTY ? QUIET_MILLISECONDS : MILLISECONDS_BETWEEN_LOG_LINES);
  let bar: SingleBar | undefined;
  const onProgress = (rows: number): void => {
    if (Date.now() < quietUntil) return;
    const share = file.shareRead ?? 0;
    if (bar === undefined) {
      const progress = require('cli-progress') as typeof import('cli-progress');
      bar = new progress.SingleBar({
        format: `${verb} ${file.shareRead === undefined ? '' : '{bar} {percentage}% read, '}{rows} rows done`,
        barCompleteChar: '█',
        barIncompleteChar: '░',
        clearOnComplete: true,
        linewrap: null,
        noTTYOutput: true,
        notTTYSchedule: MILLISECONDS_BETWEEN_LOG_LINES,
      });
      bar.start(1, share, { rows: count(rows) });
    }
    bar.update(share, { rows: count(rows) });
  };
  try {
    return await work(onProgress);
  } finally {
    bar?.stop();
  }
}
