import type { RowFile } from '@hedgeset/formats';
import type { SingleBar } from 'cli-progress';
import { shareDone } from '@hedgeset/pipeline';
import { count } from '@hedgeset/views/format';

const QUIET_MILLISECONDS = 500;
const MILLISECONDS_BETWEEN_LOOKS = 250;
const MILLISECONDS_BETWEEN_LOG_LINES = 10_000;

/** Shows a bar on standard error once the work has gone on for a moment; in a log, a line now and then. */
export async function withProgress<Result>(
  verb: string,
  file: Partial<Pick<RowFile, 'shareRead'>>,
  work: (onProgress: (rows: number, total?: number) => void) => Promise<Result>,
): Promise<Result> {
  const quietUntil =
    Date.now() + (process.stderr.isTTY ? QUIET_MILLISECONDS : MILLISECONDS_BETWEEN_LOG_LINES);
  let bar: SingleBar | undefined;
  let isReading = true;
  const show = (rows: number, total?: number): void => {
    if (Date.now() < quietUntil) return;
    const share = shareDone(file.shareRead ?? 0, rows, total);
    if (bar === undefined) {
      const progress = require('cli-progress') as typeof import('cli-progress');
      bar = new progress.SingleBar({
        format: `${verb} ${file.shareRead === undefined ? '' : '{bar} {percentage}%, '}{rows} rows done`,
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
  // Rows may all be read before the first is done.
  const looks = setInterval(() => {
    if (isReading && file.shareRead !== undefined) show(0);
  }, MILLISECONDS_BETWEEN_LOOKS);
  try {
    return await work((rows, total) => {
      isReading = false;
      show(rows, total);
    });
  } finally {
    clearInterval(looks);
    bar?.stop();
  }
}
