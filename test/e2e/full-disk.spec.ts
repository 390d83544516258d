import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { calibrate } from '@hedgeset/public';
import { BINARY, jsonLines, scratch } from '../support/binary';
import { rows } from '../support/service-contract';

const work = scratch();
afterAll(work.remove);
beforeAll(async () => {
  work.write('rows.jsonl', jsonLines(rows));
  work.write('model.json', await calibrate({ rows }));
});

/** No file can grow past 512 bytes, as on a disk that is about to be full. */
const withLittleRoom = (command) =>
  spawnSync('sh', ['-c', `ulimit -f 1; exec "$0" "$1" ${command}`, process.execPath, BINARY], {
    cwd: work.folder,
    encoding: 'utf8',
  });

it.each([
  'predict --model model.json --scores rows.jsonl --csv',
  'calibrate --scores rows.jsonl --out -',
  'evaluate --model model.json --scores rows.jsonl --json',
  'calibrate --help',
])('%s fails if only part of its output is written', (command) => {
  expect(withLittleRoom(`${command} > out`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('error: The output is incomplete (EFBIG'),
  });
});

it('keeps the old file, and names it, when the new one does not fit', () => {
  const path = work.write('old.json', 'old');
  expect(withLittleRoom('calibrate --scores rows.jsonl --out old.json')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Cannot write old.json'),
  });
  expect(readFileSync(path, 'utf8')).toBe('old');
});

it('leaves no part of a sample file', () => {
  expect(withLittleRoom('demo --files samples').status).toBe(1);
  expect(readdirSync(work.path('samples'))).toEqual([]);
});
