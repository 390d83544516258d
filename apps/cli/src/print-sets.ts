import { createReadStream, rmSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Option } from 'commander';
import type { BadRow, PredictionSet, PredictOptions } from '@hedgeset/public';
import { temporaryFolder, type RowFile, type TemporaryFolder } from '@hedgeset/formats';
import { isBadRow } from '@hedgeset/rows';
import { rowsFrom, type RowFlags } from './flags';
import { withProgress } from './progress';
import { csvFormat, csvHeader, inWords } from './set-formats';
import { jsonLine, warn } from './terminal';

const MOST_BYTES_IN_MEMORY = 1 << 24;
/** Lines wait as bytes, which the garbage collector need not copy. */
const CHARACTERS_A_CHUNK = 1 << 16;

export const csvFlag = (): Option => new Option('--csv', 'print CSV').conflicts('json');

/** Prints nothing until every row has been read, so that a bad row leaves no partial output. */
export async function printSets(
  flags: RowFlags,
  choose: (rows: RowFile, options: PredictOptions) => AsyncIterable<PredictionSet | BadRow>,
): Promise<void> {
  const rows = rowsFrom(flags);
  let folder: TemporaryFolder | undefined;
  let [count, bad] = [0, 0];
  const warnings: string[] = [];
  const onWarning = (warning: string): void => void warnings.push(warning);
  const format = flags.json ? jsonLine : flags.csv ? csvFormat(flags) : inWords;
  let text = flags.csv ? csvHeader(flags) : '';
  let chunks: Buffer[] = [];
  let bytes = 0;
  try {
    await withProgress('Choosing sets', rows, async (watchers) => {
      for await (const set of choose(rows, { threads: flags.threads, ...watchers, onWarning })) {
        count++;
        if (isBadRow(set)) bad++;
        text += `${format(set)}\n`;
        if (text.length < CHARACTERS_A_CHUNK) continue;
        const chunk = Buffer.from(text);
        chunks.push(chunk);
        text = '';
        if ((bytes += chunk.length) < MOST_BYTES_IN_MEMORY) continue;
        try {
          folder ??= await folderUntilExit();
          await appendFile(join(folder.path, 'sets'), Buffer.concat(chunks));
        } catch (error) {
          throw new Error(
            `Cannot keep the sets in ${tmpdir()} until all rows are read (${(error as Error).message}). Set TMPDIR to a folder with room.`,
            { cause: error },
          );
        }
        [chunks, bytes] = [[], 0];
      }
    });
    if (folder)
      await pipeline(createReadStream(join(folder.path, 'sets')), process.stdout, { end: false });
    for (const chunk of [...chunks, text]) process.stdout.write(chunk);
    if (count === 0) warnings.push(`${rows.name} has no rows.`);
    if (bad > 0) warnings.push(`${bad} of ${count} rows had an error, and got no set.`);
    warn(warnings);
  } finally {
    await folder?.remove();
  }
}

/** Output that fails ends the process at once, past any `finally`. */
async function folderUntilExit(): Promise<TemporaryFolder> {
  const folder = await temporaryFolder();
  process.once('exit', () => rmSync(folder.path, { recursive: true, force: true }));
  return folder;
}
