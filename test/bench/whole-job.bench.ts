import { execFileSync } from 'node:child_process';
import { scratch } from '../support/binary';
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
const MAPIE = 'mapie==1.6.0';

/** Split conformal prediction at epsilon 0.1. */
const NUMPY_SCRIPT = `
import sys, numpy as np
scores, labels, tests, truths = map(np.load, sys.argv[1:])
k = (len(labels) + 1) // 10 - 1
threshold = np.partition(scores[np.arange(len(labels)), labels], k)[k]
sets = tests >= threshold
print(sets[np.arange(len(truths)), truths].mean(), sets.sum() / len(sets))
`;

/** The same by MAPIE, whose classifier here hands back the scores that it is given. */
const MAPIE_SCRIPT = `
import sys, numpy as np
from mapie.classification import SplitConformalClassifier
from sklearn.base import BaseEstimator, ClassifierMixin
scores, labels, tests, truths = map(np.load, sys.argv[1:])
class Given(ClassifierMixin, BaseEstimator):
    def fit(self, X, y):
        self.classes_ = np.arange(X.shape[1])
        return self
    def predict_proba(self, X):
        return X
    def predict(self, X):
        return X.argmax(axis=1)
mapie = SplitConformalClassifier(Given().fit(scores, labels), confidence_level=0.9)
sets = mapie.conformalize(scores, labels).predict_set(tests)[1][:, :, 0]
print(sets[np.arange(len(truths)), truths].mean(), sets.sum() / len(sets))
`;

/** A Python that has MAPIE and NumPy, from PyPI. */
function installMapie(work) {
  const python = work.path('venv/bin/python');
  execFileSync(process.env.PYTHON ?? '/usr/bin/python3', ['-m', 'venv', work.path('venv')]);
  execFileSync(python, ['-m', 'pip', 'install', '--quiet', MAPIE]);
  return python;
}

function measureScript(python, script, files) {
  let printed;
  const seconds = secondsOnce(() => {
    printed = execFileSync(python, ['-W', 'ignore', '-c', script, ...files], { encoding: 'utf8' });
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
  ].map((args) => measureCommand(args, env));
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
  const python = installMapie(work);
  const sides = {
    NumPy: () => measureScript(python, NUMPY_SCRIPT, [...calibration, ...test]),
    MAPIE: () => measureScript(python, MAPIE_SCRIPT, [...calibration, ...test]),
    'Default options': () => measureJob(model, calibration, test, []),
    '`--fit none`': () => measureJob(model, calibration, test, ['--fit', 'none']),
  };
  // In turns, so that other load on the machine falls on all.
  const turns = range(REPEATS).map(() => Object.values(sides).map((measure) => measure()));
  work.remove();
  const [script, mapie, ...jobs] = Object.keys(sides).map((name, side) => ({
    ...turns[0][side],
    name,
    seconds: median(turns.map((turn) => turn[side].seconds)),
    megabytes: Math.max(...turns.map((turn) => turn[side].megabytes)),
  }));

  tableHead('25,000 rows of 1,000 scores, twice', 'Time', 'Coverage', 'Mean size');
  for (const { name, seconds, coverage, meanSize } of [script, mapie, ...jobs])
    tableRow(name, duration(seconds), `${(100 * coverage).toFixed(2)}%`, meanSize.toFixed(3));
  console.log();
  check(
    "MAPIE's coverage is the script's, to within 0.1%",
    Math.abs(mapie.coverage - script.coverage) < 1e-3,
  );
  for (const { name, seconds, megabytes, coverage } of jobs) {
    const ratio = seconds / script.seconds;
    check(
      `${name}: calibrate plus evaluate take at most 4 times the NumPy script (${times(ratio)})`,
      ratio <= 4,
    );
    check(
      `${name}: they are faster than MAPIE (${times(mapie.seconds / seconds)})`,
      seconds < mapie.seconds,
    );
    check(`${name}: each takes under 300 MB (${megabytes.toFixed(0)} MB)`, megabytes < 300);
    check(`${name}: the coverage is the script's`, Math.abs(coverage - script.coverage) < 1e-9);
  }
}
