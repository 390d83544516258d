import { createReadStream } from 'node:fs';
import { appendFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { describeSet, type PredictionSet } from '@hedgeset/core';
import type { RunOptions } from '@hedgeset/core/internal';
import type { RowFile } from '@hedgeset/formats';
import { rowsFrom, type RowFlags } from './flags';
import { withProgress } from './progress';
import { printable } from './terminal';

const MOST_CHARACTERS_IN_MEMORY = 1 << 24;

/** Prints nothing until every row has been read, so that a bad row leaves no partial output. */
export async function printSets(
  flags: RowFlags,
  choose: (rows: RowFile, options: RunOptions) => AsyncIterable<PredictionSet>,
): Promise<void> {
  const rows = rowsFrom(flags);
  let folder: string | undefined;
  let text = '';
  try {
    await withProgress('Choosing sets', rows, async (onProgress) => {
      for await (const set of choose(rows, { threads: flags.threads, onProgress })) {
        text += `${flags.json ? JSON.stringify(set) : inWords(set)}\n`;
        if (text.length < MOST_CHARACTERS_IN_MEMORY) continue;
        folder ??= await mkdtemp(join(tmpdir(), 'hedgeset-'));
        await appendFile(join(folder, 'sets'), text);
        text = '';
      }
    });
    if (folder)
      await pipeline(createReadStream(join(folder, 'sets')), process.stdout, { end: false });
    process.stdout.write(text);
  } finally {
    if (folder) await rm(folder, { recursive: true });
  }
}

/** Code keeps its lines and tabs. */
function inWords(set: PredictionSet): string {
  if (!set.text?.includes('\n')) return printable(`${set.id}: ${describeSet(set)}`);
  const lines = set.text.split(/\r?\n/).map((line) => line.split('\t').map(printable).join('\t'));
  return [printable(`${set.id}:`), ...lines, ''].join('\n');
}
