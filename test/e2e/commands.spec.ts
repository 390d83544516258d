import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { seededRandom } from '@hedgeset/stats';
import { jsonLines, scratch } from '../support/binary';
import { labelledRows, PETS } from '../support/examples';
import { labelsNpy, npy, scoresNpy } from '../support/npy';

const work = scratch();
const rows = labelledRows(5, 200, seededRandom(0));
// Unfitted, so that `solve` agrees and every row is counted.
const CALIBRATE = 'calibrate --space pets.json --max-nodes 2 --fit none';
let reference;

beforeAll(() => {
  work.write('pets.json', PETS);
  work.write('rows.jsonl', jsonLines(rows));
  reference = work.json(`${CALIBRATE} --scores rows.jsonl --out model.json`);
});
afterAll(work.remove);

it('runs the demo, in which every rule keeps the promise', () => {
  const { readable, price, mass } = work.json('demo');
  for (const { coverageInterval } of [readable, price, mass])
    expect(coverageInterval[1]).toBeGreaterThan(0.9);
  expect(price.meanSize).toBeLessThan(mass.meanSize);
  expect(readable.singletonShare).toBeGreaterThan(price.singletonShare);
  expect(work.run('demo').stdout).toMatch(
    /readable +\d\d\.\d%[^]*price +9\d\.\d%[^]*mass +9\d\.\d%/,
  );
});

it('reports a calibration in JSON and in a sentence', () => {
  expect(reference).toMatchObject({
    rows: 200,
    guarantee: { kind: 'marginal', epsilon: 0.1, delta: null },
    warnings: [],
  });
  expect(work.run(`${CALIBRATE} --scores rows.jsonl --delta 0.05 --out pac.json`).stdout).toContain(
    'With probability at least 95% over the calibration rows, the set holds the true label for at least 90% of new rows',
  );
});

it('reads the same rows from .npy, CSV, gzip and standard input', () => {
  work.write('scores.npy', scoresNpy(rows));
  work.write('labels.npy.gz', gzipSync(labelsNpy(rows)));
  work.write(
    'rows.csv',
    [
      'label,wig,wolf,collie,pug,cat',
      ...rows.map((r) => [PETS.leaves[r.label], ...r.scores.toReversed()]),
    ].join('\n'),
  );
  for (const input of ['scores.npy --labels labels.npy.gz', 'rows.csv', '-']) {
    expect(
      work.json(`${CALIBRATE} --scores ${input} --out other.json`, {
        input: gzipSync(jsonLines(rows)),
      }),
    ).toEqual(reference);
  }
});

it('predicts what solve gives at the same threshold, and evaluates it', () => {
  const sets = work.jsonRows('predict --model model.json --scores rows.jsonl');
  expect(
    work.jsonRows(
      `solve --space pets.json --max-nodes 2 --scores rows.jsonl --threshold ${reference.threshold}`,
    ),
  ).toEqual(sets);
  expect(work.json('evaluate --model model.json --scores rows.jsonl')).toMatchObject({
    rows: 200,
    coverage: 181 / 200,
    meanSize: sets.reduce((sum, { size }) => sum + size, 0) / 200,
  });
});

it.each(['auto', 'highs'])('shows a set in words with the solver %s', (solver) => {
  const input = jsonLines([{ id: 'photo\u001b', scores: { pug: 0.4, collie: 0.31, wig: 0.22 } }]);
  const { stdout } = work.run(
    `solve --space pets.json --scores - --threshold 0.1 --solver ${solver}`,
    { input },
  );
  expect(stdout).toBe('photo\\u001b: dog (2 classes) 71%, wig 22%\n');
});

it('remembers the score type in the model', () => {
  work.write(
    'logits.jsonl',
    jsonLines(rows.map((row) => ({ ...row, scores: row.scores.map((p) => Math.log(p) + 3) }))),
  );
  work.json(`${CALIBRATE} --scores logits.jsonl --score-type logits --out logits.json`);
  expect(work.json('evaluate --model logits.json --scores logits.jsonl').coverage).toBe(181 / 200);
});

it('renormalises float16 rows', () => {
  // 0.3333 three times, which sums to 0.99976.
  work.write('half.npy', npy('<f2', [1, 3], Uint16Array.of(0x3555, 0x3555, 0x3555)));
  expect(work.json('solve --scores half.npy --rule mass --threshold 0.3').mass).toBeCloseTo(
    1 / 3,
    12,
  );
});

describe('bad input', () => {
  const expectRefusal = (args, message) => {
    const { status, stdout, stderr } = work.run(args);
    expect(stderr).toMatch(message);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(readdirSync(work.folder).filter((name) => name.startsWith('refused'))).toEqual([]);
  };

  it.each([
    ['{"scores":[NaN,1,0,0,0],"label":0}', /bad.jsonl, row 201: the score of "cat" is "NaN"/],
    [
      '{"scores":[1.5,-0.5,0,0,0],"label":0}',
      /row 201: the score of "pug" is -0.5.*--score-type logits/,
    ],
    ['{"scores":[7,3,2,1,0],"label":0}', /row 201: .*sum to 13.*totals, drop it/],
    ['{"scores":[0.5,0.5],"label":0}', /row 201: it has 2 scores, but the space has 5 classes/],
    ['{"scores":{"fox":1},"label":0}', /row 201: it scores "fox", which is not a class/],
    ['{"scores":[1,0,0,0,0],"label":"fox"}', /row 201: the label "fox" is not a class/],
    ['{"scores":[1,0,0,0,0]}', /row 201: it has no label/],
    ['{"scores":[1,0,', /bad.jsonl, line 201 is not valid JSON/],
  ])('names the row, value and fix for %s', (line, message) => {
    work.write('bad.jsonl', jsonLines(rows) + line);
    expectRefusal(`${CALIBRATE} --scores bad.jsonl --threads 2 --out refused.json`, message);
  });

  it('prints no sets if a later row is bad', () => {
    work.write('bad.jsonl', `${jsonLines(rows)}{"scores":[1]}`);
    expectRefusal('predict --model model.json --scores bad.jsonl', /row 201/);
  });

  it.each([
    ['--scores rows.jsonl --epsilon 0.001', /needs at least 999 rows, and there are 200/],
    ['--scores rows.jsonl --epsilon 10', /epsilon is 10/],
    ['--scores rows.jsonl --rule cheap', /Allowed choices are price, mass/],
    ['--scores absent.npy', /Cannot read absent.npy/],
    [
      '--scores rows.jsonl --space cycle.json',
      /cycle.json: The hierarchy has a cycle: "a" → "b" → "a"/,
    ],
    ['--scores rows.jsonl --labels two.txt', /200 rows, but two.txt has 2\. Give one for each row/],
  ])('refuses %s', (flags, message) => {
    work.write('cycle.json', {
      leaves: ['a'],
      edges: [
        ['a', 'b'],
        ['b', 'a'],
      ],
    });
    work.write('two.txt', '0\n1\n');
    expectRefusal(`calibrate ${flags} --out refused.json`, message);
  });

  it('refuses a model from a newer format', () => {
    work.write('future.json', {
      ...JSON.parse(readFileSync(work.path('model.json'), 'utf8')),
      formatVersion: 99,
    });
    expectRefusal(
      'predict --model future.json --scores rows.jsonl',
      /future.json: .*format version 99.*Upgrade/,
    );
  });

  it('never writes over an input or into a missing folder', () => {
    expectRefusal('calibrate --scores rows.jsonl --out rows.jsonl', /also an input/);
    expectRefusal('calibrate --scores rows.jsonl --out nowhere/model.json', /folder is missing/);
    expect(existsSync(work.path('nowhere'))).toBe(false);
  });
});
