import type { RowFile } from '@hedgeset/formats';
import type { SingleBar } from 'cli-progress';
import { shareDone, type SlowNotice } from '@hedgeset/pipeline';
import { count } from '@hedgeset/views/format';

const QUIET_MILLISECONDS = 500;
const MILLISECONDS_BETWEEN_LOOKS = 250;

interface Watchers {
  readonly onProgress: (rows: number, total?: number) => void;
  readonly onSlow: (notice: SlowNotice) => void;
}

/** On standard error, tells of slow work in plain lines. A terminal also gets a bar after a moment. */
export async function withProgress<Result>(
  verb: string,
  file: Partial<Pick<RowFile, 'shareRead'>>,
  work: (watchers: Watchers) => Promise<Result>,
): Promise<Result> {
  const { isTTY } = process.stderr;
  const quietUntil = isTTY ? Date.now() + QUIET_MILLISECONDS : Infinity;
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
      });
      bar.start(1, share, { rows: count(rows) });
    }
    bar.update(share, { rows: count(rows) });
  };
  let last: SlowNotice | undefined;
  const onSlow = (notice: SlowNotice): void => {
    // Below a first estimate, the bar says the rest.
    if (isTTY && notice.stage === last?.stage && last.secondsLeft !== null) return;
    bar?.stop();
    bar = undefined;
    const advice = notice.advice === last?.advice ? '' : ` ${notice.advice}`;
    process.stderr.write(`slow: ${notice.message}${advice}\n`);
    last = notice;
  };
  const onProgress = (rows: number, total?: number): void => {
    isReading = false;
    show(rows, total);
  };
  // Rows may all be read before the first is done.
  const looks = setInterval(() => {
    if (isReading && file.shareRead !== undefined) show(0);
  }, MILLISECONDS_BETWEEN_LOOKS);
  try {
    return await work({ onProgress, onSlow });
  } finally {
    clearInterval(looks);
    bar?.stop();
  }
}
