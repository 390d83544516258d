import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readSpace } from '@hedgeset/public';
import { normalise, seededRandom, sum } from '@hedgeset/stats';
import { jsonLines, parseLines, scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { labelsNpy, npy } from '../support/npy';
import { evenTree, syntheticCases, syntheticRows } from './large-spaces';
import { check, checkFigure, duration, measureCommand, times } from './measure';

const RELEASE_1 = 'd4e2207';
/** Both fits stop when a step would gain under 1e-8, which leaves about its square root. */
const MIX_TOLERANCE = 1e-4;

/** The command of release 1, built from this repository's history. */
function buildRelease(work) {
  const folder = work.path('release-1');
  const run = (cwd, command, ...args) => spawnSync(command, args, { cwd, encoding: 'utf8' });
  const demand = ({ status, stdout, stderr, error }) => {
    if (status !== 0) throw new Error(`Release 1 was not built: ${error ?? stdout + stderr}`);
  };
  if (run('.', 'git', 'cat-file', '-e', `${RELEASE_1}^{commit}`).status !== 0) return undefined;
  mkdirSync(folder);
  demand(run('.', 'git', 'archive', '--output', `${folder}.tar`, RELEASE_1));
  demand(run(folder, 'tar', '-xf', `${folder}.tar`));

  const modules = join(folder, 'node_modules');
  symlinkSync(resolve('node_modules'), modules, 'junction');
  if (run(folder, 'npm', 'run', 'build').status !== 0) {
    rmSync(modules);
    demand(run(folder, 'npm', 'ci'));
    demand(run(folder, 'npm', 'run', 'build'));
  }
  return join(folder, 'dist', 'hedgeset.js');
}

/** Runs a command in both builds. `argsOf` is told which, so that each has files of its own. */
function compare(release, argsOf) {
  const then = measureCommand(argsOf('then'), release);
  const now = measureCommand(argsOf('now'));
  const figures = ({ seconds, megabytes }) => `${duration(seconds)} and ${megabytes.toFixed(0)} MB`;
  return {
    then,
    now,
    speedUp: then.seconds / now.seconds,
    memoryShare: now.megabytes / then.megabytes,
    figures: `${figures(now)}, from ${figures(then)}`,
  };
}

function scoresNpy(rows) {
  const width = rows[0].scores.length;
  const values = new Float32Array(rows.length * width);
  rows.forEach(({ scores }, row) => values.set(scores, row * width));
  return npy('<f4', [rows.length, width], values);
}

const npyFlags = (work, name, rows) => [
  ...['--scores', work.write(`${name}.npy`, scoresNpy(rows))],
  ...['--labels', work.write(`${name}.labels.npy`, labelsNpy(rows))],
];

function wordnetNouns(release, work) {
  const [, space, , rows] = syntheticCases().at(-1);
  const list = work.write('nouns.txt', space.leaves.join('\n'));
  const calibrateOn = (some) => {
    const files = npyFlags(
      work,
      'nouns',
      some.map((row) => ({ ...row, label: space.leaves.indexOf(row.label) })),
    );
    const command = ['calibrate', '--space', `wordnet:${list}`, ...files];
    return compare(release, (build) => [...command, '--out', work.path(`nouns.${build}.json`)]);
  };
  // One of the second hundred has its label far down the tail, where large sets are in doubt.
  for (const from of [0, 100]) {
    const { speedUp, figures } = calibrateOn(rows.slice(from, from + 100));
    checkFigure(
      `rows ${from + 1} to ${from + 100} of 20,000 WordNet nouns with every score calibrate at least 20× faster`,
      speedUp >= 20,
      `${times(speedUp)}: ${figures}`,
    );
  }
}

/** ResNet's top-5 rows, with what they leave spread unevenly over the other classes. */
async function everyScore(split, random) {
  const { leaves } = await readSpace(dataFile('imagenet/hierarchy.json'));
  const columns = new Map(leaves.map((id, column) => [id, column]));
  const rows = await dataRows(`imagenet/resnet50-top5.${split}.jsonl.gz`, undefined, 12_000);
  return rows.map(({ scores: best, label }) => {
    const left = Math.max(0, 1 - sum(Object.values(best)));
    const scores = new Float64Array(leaves.length).map(() => random() ** 4);
    for (const id in best) scores[columns.get(id)] = 0;
    const spread = normalise(scores).map((share) => share * left);
    for (const id in best) spread[columns.get(id)] = best[id];
    return { label: columns.get(label), scores: spread };
  });
}

async function shiftEstimates(release, work) {
  const random = seededRandom(0);
  const top5 = (split) => dataFile(`imagenet/resnet50-top5.${split}.jsonl.gz`);
  const source = await everyScore('calibration', random);
  const target = await everyScore('test', random);
  const cases = {
    '25,000 + 25,000 top-5 rows': ['--scores', top5('calibration'), '--target', top5('test')],
    '12,000 + 12,000 rows of every score': [
      ...npyFlags(work, 'source', source),
      ...['--target', work.write('target.npy', scoresNpy(target))],
    ],
  };
  const command = ['shift', 'estimate', '--json', '--space', dataFile('imagenet/hierarchy.json')];
  for (const [name, files] of Object.entries(cases)) {
    const { then, now, speedUp, figures } = compare(release, () => [...command, ...files]);
    checkFigure(
      `shift estimate on ImageNet, ${name}, is at least 5× faster`,
      speedUp >= 5,
      `${times(speedUp)}: ${figures}`,
    );
    const [before, after] = [then, now].map(({ stdout }) => JSON.parse(stdout).targetPrior);
    const moved = sum(before.map((share, k) => Math.abs(share - after[k]))) / 2;
    checkFigure(
      `its class mix differs by under ${MIX_TOLERANCE} in total variation`,
      moved < MIX_TOLERANCE,
      moved.toExponential(1),
    );
  }
}

function largeTree(release, work) {
  const space = evenTree(100_000);
  const rows = work.write('tree.jsonl', jsonLines(syntheticRows(space, 1000, 10, seededRandom(0))));
  const files = ['--space', work.write('tree.json', space), '--scores', rows];
  const model = (build) => work.path(`tree.${build}.json`);
  const calibration = compare(release, (build) => ['calibrate', ...files, '--out', model(build)]);
  checkFigure(
    'a tree of 100,000 classes calibrates in at most half the memory',
    calibration.memoryShare <= 0.5,
    `${times(calibration.memoryShare)}: ${calibration.figures}`,
  );
  const predict = ['predict', '--json', '--scores', rows, '--model', model('then')];
  const { then, now, memoryShare, figures } = compare(release, () => predict);
  checkFigure(
    "it predicts from release 1's model in at most half the memory",
    memoryShare <= 0.5,
    `${times(memoryShare)}: ${figures}`,
  );
  const setsIn = ({ stdout }) => parseLines(stdout).map(({ nodes }) => nodes.map(({ id }) => id));
  check('its sets are the same', JSON.stringify(setsIn(then)) === JSON.stringify(setsIn(now)));
}

export async function run() {
  const work = scratch();
  try {
    const release = buildRelease(work);
    if (release === undefined) {
      return check(
        `release 1, commit ${RELEASE_1}, is in this clone (if it is shallow, run git fetch --unshallow)`,
        false,
      );
    }
    wordnetNouns(release, work);
    await shiftEstimates(release, work);
    largeTree(release, work);
  } finally {
    work.remove();
  }
}
