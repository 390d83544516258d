import { readFileSync } from 'node:fs';
import { readSpace } from '@hedgeset/public';
import { scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { range } from '../support/random-spaces';
import { scoreReader } from '../support/solvers';
import { fullScoreFiles } from './full-scores';
import { checkFigure, duration, measureCommand, tableHead, tableRow, times } from './measure';
import { meanHighsSeconds } from './paper-program';

const REPEATS = 3;
const TOP_5 = 'imagenet/resnet50-top5.calibration.jsonl.gz';

/** The run of median time, as a row of the table. */
function measure(name, args, repeats = REPEATS) {
  const runs = range(repeats).map(() => measureCommand(args));
  const result = runs.sort((a, b) => a.seconds - b.seconds)[repeats >> 1];
  tableRow(name, duration(result.seconds), `${result.megabytes.toFixed(0)} MB`);
  return result;
}

const checkRatio = (what, most, { seconds }, other) =>
  checkFigure(
    `${what} by at most ${most}×`,
    seconds <= most * other.seconds,
    times(seconds / other.seconds),
  );

export async function run() {
  const work = scratch();
  const hierarchy = dataFile('imagenet/hierarchy.json');
  const model = work.path('model.json');
  const calibrate = (files, flags = '') => [
    ...['calibrate', '--space', hierarchy, '--out', model, ...files],
    ...flags.split(' ').filter(Boolean),
  ];
  const top5 = ['--scores', dataFile(TOP_5)];
  const tenfold = work.write('tenfold.gz', Buffer.concat(Array(10).fill(readFileSync(top5[1]))));
  const flagsFor = ([scores, labels]) => ['--scores', scores, '--labels', labels];
  const full = flagsFor(await fullScoreFiles(work, 'calibration'));
  const test = flagsFor(await fullScoreFiles(work, 'test'));

  tableHead('25,000 ImageNet rows, m = 4', 'Time', 'Peak memory');
  const price = measure('Top-5, price', calibrate(top5));
  const mass = measure('Top-5, mass', calibrate(top5, '--rule mass'));
  const readable = measure('Top-5, readable', calibrate(top5, '--rule readable'));
  const plainPrice = measure('Top-5, price, `--fit none`', calibrate(top5, '--fit none'));
  const plainMass = measure('Top-5, mass, `--fit none`', calibrate(top5, '--fit none --rule mass'));
  const tenTimes = measure(
    'Top-5, price, `--fit none`, ten times the rows',
    calibrate(['--scores', tenfold], '--fit none'),
    1,
  );
  const [fitted, plain] = ['', ' --fit none'].map((flag) => {
    const name = `Full scores, ε 0.02${flag && `, \`${flag.trim()}\``}`;
    return [
      measure(name, calibrate(full, `--epsilon 0.02${flag}`)),
      measure(`${name}: evaluating`, ['evaluate', '--model', model, ...test]),
    ];
  });
  work.remove();

  console.log();
  checkRatio('on full scores, calibrating outlasts evaluating', 3, ...fitted);
  checkRatio('without fitting, too', 3, ...plain);
  checkRatio('on top-5 rows, the mass rule outlasts the price rule', 5, mass, price);
  checkRatio('without fitting, too', 5, plainMass, plainPrice);
  checkRatio('the readable rule outlasts the price rule', 4, readable, price);
  checkRatio('the default outlasts `--fit none`', 4, price, plainPrice);
  checkRatio('ten times the rows outlast the rows once', 12, tenTimes, plainPrice);
  checkFigure('it takes under 1 GB', price.megabytes < 1000, `${price.megabytes.toFixed(0)} MB`);

  const space = await readSpace(hierarchy);
  const reader = scoreReader(space, 'probabilities');
  const rows = (await dataRows(TOP_5, undefined, 15)).map((row) => reader.read(row.scores));
  const seconds = await meanHighsSeconds(space, rows, 4);
  checkRatio('calibrating without fitting outlasts one HiGHS set', 100, plainPrice, { seconds });
}
