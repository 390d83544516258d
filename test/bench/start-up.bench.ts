import { spawnSync } from 'node:child_process';
import { BINARY, jsonLines, scratch } from '../support/binary';
import { range } from '../support/random-spaces';
import { duration, median, secondsOnce, times } from './measure';

export function run() {
  const work = scratch();
  work.run('demo --files .');
  work.json('calibrate --scores calibration.jsonl --space hierarchy.json --out model.json');
  work.write('one.jsonl', jsonLines([{ scores: range(59).map(() => 1 / 59) }]));
  work.write('empty.js', '');
  const predict = [BINARY, 'predict', '--model', 'model.json', '--scores', 'one.jsonl'];
  // Settings such as NODE_EXTRA_CA_CERTS slow the empty process, which would flatter the ratio.
  const timed = (args) =>
    secondsOnce(() => {
      const { status, stderr } = spawnSync(process.execPath, args, { cwd: work.folder, env: {} });
      if (status !== 0) throw new Error(String(stderr));
    });
  const pairs = range(21).map(() => [['empty.js'], predict].map(timed));
  const [empty, ours] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  work.remove();
  console.log(
    `One row is predicted in ${duration(ours)}, ${times(ours / empty)} an empty process.`,
  );
}
