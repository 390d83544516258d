import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { loadDemo } from '@hedgeset/public/internal';
import { InputError, quote } from '@hedgeset/errors';
import { packageFile } from '@hedgeset/formats';
import { writeWhole } from './output-file';
import { print } from './terminal';

const jsonLines = (rows: readonly object[]): string =>
  rows.map((row) => `${JSON.stringify(row)}\n`).join('');

const madeUp = async (name: string): Promise<Buffer> =>
  gunzipSync(await readFile(packageFile('data', 'demo', `${name}.jsonl.gz`)));

/** The files that the manual's examples use. */
export async function writeSamples(folder: string): Promise<void> {
  const { space, calibration, test } = await loadDemo();
  const files = Object.entries({
    'hierarchy.json': JSON.stringify({
      leaves: space.leaves,
      edges: space.edges,
      names: space.names,
    }),
    'calibration.jsonl': jsonLines(calibration),
    'test.jsonl': jsonLines(test),
    'years.jsonl': await madeUp('years'),
    'code.jsonl': await madeUp('code'),
    'tickets.jsonl': await madeUp('tickets'),
  });
  for (const [name, content] of files) {
    const path = join(folder, name);
    if (
      existsSync(path) &&
      !Buffer.from(content).equals(await readFile(path).catch(() => Buffer.of()))
    )
      throw new InputError('invalid_option', `${quote(path)} already exists. Give another folder.`);
  }
  await mkdir(folder, { recursive: true });
  for (const [name, content] of files)
    if (!existsSync(join(folder, name)))
      await writeWhole(join(folder, name), [Buffer.from(content)]);
  print(
    `Wrote to ${folder}:`,
    "  hierarchy.json, calibration.jsonl, test.jsonl  the demo classifier's real scores",
    '  years.jsonl, code.jsonl, tickets.jsonl         made-up answers, completions and scores',
  );
}
