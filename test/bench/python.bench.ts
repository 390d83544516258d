import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { BINARY, parseLines, scratch } from '../support/binary';
import { dataFile, dataRows } from '../support/data';
import { npy } from '../support/npy';
import { check, duration, measureCommand, median, tableHead, tableRow, times } from './measure';

const ROWS = 25_000;
const CLASSES = 1000;
const REPEATS = 3;

/** The sizes let the sets be compared with the command's. */
const PROGRAM = `
import json, sys, time
import numpy as np
import hedgeset

def timed(action):
    start = time.perf_counter()
    result = action()
    return time.perf_counter() - start, result

start, client = timed(hedgeset.local)
with client:
    model = client.load("model", sys.argv[1])
    first, sets = timed(lambda: model.predict(np.load(sys.argv[2])))
    scores = np.load(sys.argv[2])
    again, _ = timed(lambda: model.predict(scores))
    members, array = timed(lambda: model.predict_set(scores))
assert (array.sum(axis=1) == sets.sizes).all()
print(json.dumps(dict(start=start, first=first, again=again, members=members, sizes=sets.sizes.tolist())))
`;

function measurePython(model, scores) {
  const env = {
    ...process.env,
    PYTHONPATH: resolve('clients/python/src'),
    PYTHONDONTWRITEBYTECODE: '1',
    HEDGESET_BINARY: BINARY,
  };
  const python = process.env.PYTHON ?? '/usr/bin/python3';
  return JSON.parse(
    execFileSync(python, ['-c', PROGRAM, model, scores], { env, encoding: 'utf8' }),
  );
}

export async function run() {
  const work = scratch();
  const rows = await dataRows('imagenet/mobilenet.test.scores.npy');
  const values = new Float32Array(ROWS * CLASSES);
  for (let row = 0; row < ROWS; row++) values.set(rows[row % rows.length].scores, row * CLASSES);
  const scores = work.write('scores.npy', npy('<f4', [ROWS, CLASSES], values));
  const model = work.path('model.json');

  const results = [];
  for (const [name, space] of [
    ['ImageNet hierarchy', dataFile('imagenet/hierarchy.json')],
    ['flat', 'flat'],
  ]) {
    const files = ['scores', 'labels'].flatMap((part) => [
      `--${part}`,
      dataFile(`imagenet/mobilenet.calibration.${part}.npy`),
    ]);
    measureCommand(['calibrate', ...files, '--space', space, '--out', model]);
    // In turns, so that other load on the machine falls on both.
    const runs = Array.from({ length: REPEATS }, () => {
      const command = measureCommand(['predict', '--model', model, '--scores', scores, '--json']);
      const python = measurePython(model, scores);
      if (String(parseLines(command.stdout).map(({ size }) => size)) !== String(python.sizes))
        throw new Error("Python's sets are not the command's.");
      return { ...python, command: command.seconds };
    });
    const seconds = ['command', 'first', 'again', 'members', 'start'].map((field) =>
      median(runs.map((one) => one[field])),
    );
    results.push({ name, seconds, ratio: seconds[1] / seconds[0] });
  }
  work.remove();

  tableHead('Space', 'The command', 'First `predict`', 'Again', '`predict_set`', '`local()`');
  for (const { name, seconds } of results) tableRow(name, ...seconds.map(duration));
  console.log();
  for (const { name, ratio } of results)
    check(
      `${name}: a new service's first 25,000 rows of 1,000 scores from Python take at most 3 times the command's time (${times(ratio)})`,
      ratio <= 3,
    );
}
