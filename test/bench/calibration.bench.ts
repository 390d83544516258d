import { readFileSync } from 'node:fs';
import { readSpace } from '@hedgeset/core';
import { scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { check, duration, measureCommand, tableHead, tableRow, times } from './measure';
import { medianHighsSeconds } from './paper-program';
import { scoreReader } from '../support/solvers';

export async function run() {
  const work = scratch();
  const hierarchy = dataFile('imagenet/hierarchy.json');
  const scores = dataFile('imagenet/resnet50-top5.calibration.jsonl.gz');
  const tenfold = work.write('tenfold.gz', Buffer.concat(Array(10).fill(readFileSync(scores))));
  const calibrate = (name, file, rule) => {
    const flags = `--epsilon 0.1 --delta 0.01 --max-nodes 4 --rule ${rule} --fit none`.split(' ');
    const result = measureCommand([
      'calibrate',
      '--space',
      hierarchy,
      '--scores',
      file,
      '--out',
      work.path('model'),
      ...flags,
    ]);
    tableRow(name, duration(result.seconds), `${result.megabytes.toFixed(0)} MB`);
    return result;
  };
  tableHead('ImageNet calibration, m = 4', 'Time', 'Peak memory');
  const once = calibrate('25,000 rows, price rule', scores, 'price');
  const tenTimes = calibrate('250,000 rows, price rule', tenfold, 'price');
  calibrate('25,000 rows, mass rule', scores, 'mass');
  work.remove();

  const space = await readSpace(hierarchy);
  const reader = scoreReader(space, 'probabilities');
  const rows = await dataRows('imagenet/resnet50-top5.calibration.jsonl.gz', undefined, 15);
  const highs = await medianHighsSeconds(
    space,
    rows.map((row) => reader.read(row.scores)),
    4,
  );
  check(
    `calibration takes less than 100 HiGHS sets (${(once.seconds / highs).toFixed(1)})`,
    once.seconds < 100 * highs,
  );
  check('it takes under 1 GB', once.megabytes < 1000);
  const growth = tenTimes.seconds / once.seconds;
  check(`ten times the rows take at most 12× as long (${times(growth)})`, growth <= 12);
}
