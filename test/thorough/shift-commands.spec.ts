import { readFileSync } from 'node:fs';
import { calibrate, digits, estimateShift, hierarchy, years } from '@hedgeset/public';
import { seededRandom, uniform } from '@hedgeset/stats';
import { jsonLines, parseLines, scratch } from '../support/binary';
import { PETS } from '../support/examples';
import { labelsNpy, npy, scoresNpy } from '../support/npy';
import { range } from '../support/random-spaces';
import { gaussianRows } from '../support/shifted-rows';

const work = scratch();
const random = seededRandom(0);
const source = gaussianRows(uniform(5), 3000, random);
const target = gaussianRows([0.6, 0.1, 0.1, 0.1, 0.1], 3000, random);
const DATA = '--space pets.json --scores source.npy --labels labels.npy --target target.npy';

beforeAll(() => {
  work.write('pets.json', PETS);
  work.write('source.npy', scoresNpy(source));
  work.write('labels.npy', labelsNpy(source));
  work.write('target.npy', scoresNpy(target));
  work.write('truth.npy', labelsNpy(target));
});
afterAll(work.remove);

it('estimates the mix, bounds it, and writes scores that are right more often', () => {
  const estimate = work.json(`shift estimate ${DATA} --adjusted adjusted.npy`);
  const bounds = work.json(`shift intervals ${DATA} --delta 0.05`);
  expect([estimate.classes, estimate.targetPrior[0]]).toEqual([
    PETS.leaves,
    expect.closeTo(0.6, 1),
  ]);
  expect(estimate.weights.every((w, k) => bounds.lower[k] < w && w < bounds.upper[k])).toBe(true);
  const right = (file) =>
    work
      .jsonRows(`solve --scores ${file} --threshold 1`)
      .filter(({ id, nodes }) => Number(nodes[0].id) === target[id].label).length;
  expect(right('adjusted.npy')).toBeGreaterThan(right('target.npy'));
});

it.each(['mlls', 'fmapls', 'online-fmapls'])('reports the progress of %s', async (method) => {
  const calls = [];
  const onProgress = (...call) => calls.push(call);
  await estimateShift({ space: hierarchy(PETS), rows: source, target, method, onProgress });
  const done = calls.map(([rows]) => rows);
  expect([calls[0], calls.at(-1)]).toEqual([
    [0, 6000],
    [6000, 6000],
  ]);
  expect(done).toEqual([...new Set(done)].sort((a, b) => a - b));
  expect(done.filter((rows) => rows > 0 && rows <= 3000).length).toBeGreaterThan(1);
  expect(done.filter((rows) => rows > 3000 && rows < 6000).length).toBeGreaterThan(1);
});

it('shows a bar on a terminal while it estimates, and none in a short log', () => {
  const slowTerminal = work.write(
    'slow-terminal.js',
    'process.stderr.isTTY = true; let now = 0; Date.now = () => (now += 1000);',
  );
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(slowTerminal)}` };
  const watched = work.run(`shift estimate ${DATA} --json`, { env });
  const logged = work.run(`shift estimate ${DATA} --json`);
  expect(watched.stderr).toMatch(/Estimating █+░+ [5-8]\d%, [\d,]+ rows done/);
  expect([logged.stderr, logged.stdout]).toEqual(['', watched.stdout]);
});

it.each([
  [`shift estimate ${DATA}`, 'Estimating the class mix'],
  ['solve --space pets.json --scores target.npy --threshold 0.1 --threads 1', 'Choosing sets'],
])('tells a log in plain lines that %s is slow', (command, stage) => {
  const slowClock = work.write(
    'slow-clock.js',
    'let now = 0; performance.now = () => (now += 500);',
  );
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(slowClock)}` };
  const { notices, stderr, stdout } = work.run(`${command} --json`, { env });
  expect(notices.join('')).toMatch(new RegExp(`^slow: ${stage}: .* It is quicker with `, 'm'));
  expect([stderr, stdout]).toEqual(['', work.run(`${command} --json`).stdout]);
});

it('never calls empirical-Bayes intervals a guarantee', () => {
  const votes = (rows) =>
    npy(
      '|u1',
      [rows.length, 3],
      Uint8Array.from(
        rows.flatMap(({ label }) => range(3).map(() => (random() < 0.9 ? label : 0))),
      ),
    );
  work.write('votes.npy', votes(source));
  work.write('target-votes.npy', votes(target));
  const result = work.json(
    `shift intervals ${DATA} --delta 0.05 --ensemble votes.npy --target-ensemble target-votes.npy`,
  );
  expect(result).toMatchObject({
    cells: 'empirical-bayes',
    statement: expect.stringMatching(/^No guarantee/),
  });
});

it.each([
  ['--delta 0.05', 'region', 'pac', /only in how common each class is/],
  ['--rule mass', 'robust-wcp', 'marginal', /^On average/],
  ['--delta 0.05 --shift-groups dog,cat', 'region', 'pac', /within each group unchanged/],
  ['--shift-method ps-r --delta 0.05', 'ps-r', 'none', /^No guarantee/],
])('says what %s guarantees', (flags, method, kind, statement) => {
  const result = work.json(`calibrate ${DATA} --max-nodes 2 ${flags} --out model.json`);
  expect(result).toMatchObject({
    rows: 3000,
    shift: { method },
    guarantee: { kind, statement: expect.stringMatching(statement) },
  });
  expect(
    work.json('evaluate --model model.json --scores target.npy --labels truth.npy').coverage,
  ).toBeGreaterThan(0.9);
});

it('corrects the scores by default, which shrinks the sets', () => {
  const [corrected, raw] = ['', '--no-prior-correct'].map((flag) => {
    work.json(`calibrate ${DATA} --delta 0.05 --epsilon 0.05 ${flag} --out model.json`);
    return work.json('evaluate --model model.json --scores target.npy --labels truth.npy');
  });
  expect(corrected.coverage).toBeGreaterThan(0.95);
  expect(corrected.meanSize).toBeLessThan(raw.meanSize);
});

it('weighs groups of digits and of years', async () => {
  const [tens, shifted] = [uniform(10), [0.4, ...Array(9).fill(0.6 / 9)]];
  const numbers = (prior) => {
    const units = gaussianRows(tens, 4000, random, 4);
    return gaussianRows(prior, 4000, random, 4).map((first, i) => ({
      scores: [first.scores, units[i].scores],
      label: 10 * first.label + units[i].label,
    }));
  };
  const asYears = ({ scores: [first, second], label }) => ({
    scores: range(100).map((y) => first[Math.floor(y / 10)] * second[y % 10]),
    label: 1900 + label,
  });
  for (const [space, shiftGroups, make] of [
    [digits(2), 'depth:1', (row) => row],
    [years(1900, 1999), 'size:10', asYears],
  ]) {
    const [rows, later] = [tens, shifted].map((prior) => numbers(prior).map(make));
    const model = await calibrate({
      space,
      rows,
      target: later,
      shiftGroups,
      delta: 0.05,
      threads: 1,
    });
    expect(model.toJSON().shift.classes).toHaveLength(10);
    expect((await model.evaluate(later, { threads: 1 })).coverage).toBeGreaterThan(0.9);
  }
});

it('simulates the same shift for the same seed', () => {
  const [first, second] = ['a', 'b'].map((file) => {
    work.json(
      `shift simulate --scores source.npy --labels labels.npy --protocol tweak-one:2:0.8 --seed 5 --out ${file}`,
    );
    return parseLines(readFileSync(work.path(file), 'utf8'));
  });
  expect(first).toEqual(second);
  expect(first.filter(({ label }) => label === 2).length / 3000).toBeCloseTo(0.8, 1);
});

it.each([
  ['--scores some.jsonl --target target.npy', /no rows of "wig"/],
  [
    '--scores source.npy --labels labels.npy --target narrow.jsonl',
    /target.*narrow.jsonl, row 1: it has 3 scores/,
  ],
  ['--scores few.jsonl --target target.npy --delta 0.01', /too few for region.*times as common/],
  ['--scores few.jsonl --target target.npy --shift-method ps-w', /needs --delta/],
  ['--scores few.jsonl --shift-method wcp', /give --target/],
])('refuses %s and never falls back', (flags, message) => {
  const plain = source.map(({ scores, label }) => ({ scores: [...scores], label }));
  work.write('some.jsonl', jsonLines(plain.filter(({ label }) => label < 4)));
  work.write('few.jsonl', jsonLines(plain.slice(0, 60)));
  work.write('narrow.jsonl', jsonLines([{ scores: [0.5, 0.3, 0.2] }]));
  expect(work.run(`calibrate --space pets.json ${flags} --out none.json`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
