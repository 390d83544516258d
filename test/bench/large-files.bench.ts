import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows } from '../support/examples';
import { labelsNpy, npy } from '../support/npy';
import { check, duration, measureCommand } from './measure';

const GIGABYTE = 2 ** 30;
const CLASSES = 1000;
const leaves = [...Array(CLASSES).keys()].map(String);
const TREE = { leaves, edges: leaves.map((id) => [`group ${id % 20}`, id]) };

export async function run() {
  const work = scratch();
  const rows = labelledRows(CLASSES, 500, seededRandom(0));
  const header = [...Array(CLASSES).keys(), 'label'].join();
  const formats = {
    '.npy': [
      (count) => npy('<f4', [count, CLASSES], new Uint8Array(0)),
      Buffer.from(Float32Array.from(rows.flatMap(({ scores }) => scores)).buffer),
    ],
    CSV: [
      () => `${header}\n`,
      Buffer.from(rows.map(({ scores, label }) => `${scores},${label}\n`).join('')),
    ],
    'JSON Lines': [() => '', Buffer.from(jsonLines(rows))],
  };
  for (const [name, [start, block]] of Object.entries(formats)) {
    const repeats = Math.ceil(GIGABYTE / block.length);
    const file = openSync(work.path('scores'), 'w');
    writeSync(file, start(repeats * rows.length));
    for (let i = 0; i < repeats; i++) writeSync(file, block);
    closeSync(file);
    const labels =
      name === '.npy'
        ? ['--labels', work.write('labels', labelsNpy(Array(repeats).fill(rows).flat()))]
        : [];
    const size = (statSync(work.path('scores')).size / GIGABYTE).toFixed(2);
    const spaces = name === '.npy' ? ['flat', work.write('tree.json', TREE)] : ['flat'];
    for (const space of spaces) {
      const files = ['--scores', work.path('scores'), ...labels, '--out', work.path('model')];
      const { seconds, megabytes } = measureCommand(['calibrate', '--space', space, ...files]);
      check(
        `${size} GiB of ${name} calibrates${space === 'flat' ? '' : ' with rows set aside'} in under 1 GB (${megabytes.toFixed(0)} MB, ${duration(seconds)})`,
        megabytes < 1000,
      );
    }
  }
  work.remove();
}
