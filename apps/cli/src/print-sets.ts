import { createReadStream, rmSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Option } from 'commander';
import {
  describeSet,
  type BadRow,
  type PredictionSet,
  type PredictOptions,
} from '@hedgeset/public';
import { temporaryFolder, type RowFile, type TemporaryFolder } from '@hedgeset/formats';
import { isBadRow } from '@hedgeset/rows';
import { visible } from '@hedgeset/views/visible';
import { rowsFrom, type RowFlags } from './flags';
import { withProgress } from './progress';
import { escapedIfShown, jsonLine, warn } from './terminal';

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
  // The byte-order mark makes Excel read UTF-8.
  let text = flags.csv ? `\uFEFFid,set,size,mass${flags.keepGoing ? ',error' : ''}\n` : '';
  let chunks: Buffer[] = [];
  let bytes = 0;
  try {
    await withProgress('Choosing sets', rows, async (onProgress) => {
      for await (const set of choose(rows, { threads: flags.threads, onProgress, onWarning })) {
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

/** Code keeps its lines and tabs. */
function inWords(set: PredictionSet | BadRow): string {
  if (isBadRow(set)) return visible(`${set.id}: error: ${set.error.message}`);
  if (!set.text?.includes('\n')) return visible(`${set.id}: ${describeSet(set)}`);
  const lines = set.text.split(/\r?\n/).map((line) => line.split('\t').map(visible).join('\t'));
  return [visible(`${set.id}:`), ...lines, ''].join('\n');
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
function csvFormat({ keepGoing }: RowFlags): (set: PredictionSet | BadRow) => string {
  const { stringify } = require('csv-stringify/sync') as typeof import('csv-stringify/sync');
  const options = { escape_formulas: true, quoted_string: true, eof: false };
  return (set) => {
    const cells = isBadRow(set)
      ? [set.id, null, null, null, set.error.message]
      : [set.id, describeSet(set), set.size, set.mass, ...(keepGoing ? [null] : [])];
    return escapedIfShown(stringify([cells], options));
  };
}
