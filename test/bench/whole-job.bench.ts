import { execFileSync } from 'node:child_process';
import { BINARY, scratch } from '../support/binary';
import { range } from '../support/random-spaces';
import { fullScoreFiles } from './full-scores';
import {
  check,
  duration,
  measureCommand,
  median,
  secondsOnce,
  tableHead,
  tableRow,
  times,
} from './measure';

const REPEATS = 7;

/** Split conformal prediction at epsilon 0.1. */
const SCRIPT = `
import sys, numpy as np
scores, labels, tests, truths = map(np.load, sys.argv[1:])
k = (len(labels) + 1) // 10 - 1
threshold = np.partition(scores[np.arange(len(labels)), labels], k)[k]
sets = tests >= threshold
print(sets[np.arange(len(truths)), truths].mean(), sets.sum() / len(sets))
`;

function measureScript(files) {
  let printed;
  const python = process.env.PYTHON ?? '/usr/bin/python3';
  const seconds = secondsOnce(() => {
    printed = execFileSync(python, ['-c', SCRIPT, ...files], { encoding: 'utf8' });
  });
  const [coverage, meanSize] = printed.split(' ').map(Number);
  return { seconds, coverage, meanSize };
}

function measureJob(model, calibration, test, options) {
  const flagsFor = ([scores, labels]) => ['--scores', scores, '--labels', labels];
  // Node would parse these certificates at every start, which is no part of the job.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const runs = [
    ['calibrate', ...flagsFor(calibration), '--out', model, ...options],
    ['evaluate', ...flagsFor(test), '--model', model, '--json'],
  ].map((args) => measureCommand(args, BINARY, env));
  const { coverage, meanSize } = JSON.parse(runs[1].stdout);
  return {
    seconds: runs[0].seconds + runs[1].seconds,
    megabytes: Math.max(runs[0].megabytes, runs[1].megabytes),
    coverage,
    meanSize,
  };
}

export async function run() {
  const work = scratch();
  const [calibration, test] = [
    await fullScoreFiles(work, 'calibration'),
    await fullScoreFiles(work, 'test'),
  ];
  const model = work.path('model.json');
  const sides = {
    NumPy: () => measureScript([...calibration, ...test]),
    'Default options': () => measureJob(model, calibration, test, []),
    '`--fit none`': () => measureJob(model, calibration, test, ['--fit', 'none']),
  };
  // In turns, so that other load on the machine falls on all.
  const turns = range(REPEATS).map(() => Object.values(sides).map((measure) => measure()));
  work.remove();
  const [script, ...jobs] = Object.keys(sides).map((name, side) => ({
    ...turns[0][side],
    name,
    seconds: median(turns.map((turn) => turn[side].seconds)),
    megabytes: Math.max(...turns.map((turn) => turn[side].megabytes)),
  }));

  tableHead('25,000 rows of 1,000 scores, twice', 'Time', 'Coverage', 'Mean size');
  for (const { name, seconds, coverage, meanSize } of [script, ...jobs])
    tableRow(name, duration(seconds), `${(100 * coverage).toFixed(2)}%`, meanSize.toFixed(3));
  console.log();
  for (const { name, seconds, megabytes, coverage } of jobs) {
    const ratio = seconds / script.seconds;
    check(
      `${name}: calibrate plus evaluate take at most 4 times the NumPy script (${times(ratio)})`,
      ratio <= 4,
    );
    check(`${name}: each takes under 300 MB (${megabytes.toFixed(0)} MB)`, megabytes < 300);
    check(`${name}: the coverage is the script's`, Math.abs(coverage - script.coverage) < 1e-9);
  }
}
