import { calibrate, flat, hierarchy } from '@hedgeset/public';
import { denseScores } from '@hedgeset/solver';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { kindOf } from '../../registry';

const letters = flat([...'ABCD']);
const animals = hierarchy({
  leaves: ['n1', 'n2', 'n3', 'n4'],
  names: { n1: 'beagle', n2: 'golden retriever', n3: 'tabby, cat', n4: 'hot dog', d: 'dog, hound' },
  edges: [
    ['d', 'n1'],
    ['d', 'n2'],
    ['animal', 'd'],
    ['animal', 'n3'],
  ],
});
const read = (space, row) => kindOf(space).reader('probabilities')(row);
const scores = (space, row) => [...denseScores(read(space, row), space.leaves.length)];
const named = (space, text) =>
  read(space, { samples: [text] })
    .columns.map((column) => space.leaves[column])
    .sort()
    .join(' ');
const reply = (...tokens) => ({
  choices: [
    {
      message: { content: tokens.map(([[text]]) => text).join('') },
      logprobs: {
        content: tokens.map((all) => {
          const top_logprobs = all.map(([token, p]) => ({ token, logprob: Math.log(p) }));
          return { ...top_logprobs[0], top_logprobs };
        }),
      },
    },
  ],
});

it.each([
  [' b ', 'B'],
  ['**Answer: B.**', 'B'],
  ['"a"', 'A'],
  ['(c) Vitamin D', 'C'],
  ['B. A vitamin', 'B'],
  ['A is wrong, and so is C. The answer is D', 'D'],
  ['A good guess would be C', 'C'],
  ['The answer is A because B is too small', 'A'],
  ['{"answer": "d"}', 'D'],
  ['So $\\boxed{\\text{C}}$, unlike B', 'C'],
  ['<think>Answer: A</think>B', 'B'],
  ['B or C', 'B C'],
  ['It is not B but D', 'D'],
  ['The answer is a mystery', ''],
  ["A bad question, I'd say", ''],
])('reads %j as "%s"', (text, ids) => expect(named(letters, text)).toBe(ids));

it.each([
  ['N3', 'n3'],
  ['It is a CAT.', 'n3'],
  ['golden_retriever', 'n2'],
  ['a hot dog', 'n4'],
  ['Two hounds', 'n1 n2'],
  ['This dog looks like a beagle', 'n1'],
  ['a catalogue of dogma', ''],
])('reads %j as "%s" in a hierarchy', (text, ids) => expect(named(animals, text)).toBe(ids));

it('tells apart classes that differ by a sign', () => {
  const space = flat(['C', 'C++', 'A', 'A-', '1', '-1', '猫']);
  const texts = ['it is c++.', '**A-**', 'Label: -1', 1, '这是猫'];
  expect(texts.map((text) => named(space, text))).toEqual(['C++', 'A-', '-1', '1', '猫']);
});

it('adds one answer that could be any class to the samples', () => {
  const expected = [2.5, 1.5, 0.5, 0.5].map((count) => expect.closeTo(count / 5, 12));
  expect(scores(letters, { samples: ['A', 'a', 'B', null] })).toEqual(expected);
});

it('takes the alternatives where the answer stands', () => {
  const response = reply(
    [
      ['Answer', 0.6],
      ['D', 0.4],
    ],
    [[':', 1]],
    [
      [' B', 0.5],
      [' A', 0.2],
      [' b', 0.1],
      [' C', 0.15],
      [' D', 0.05],
    ],
  );
  expect(scores(letters, { response })).toEqual(
    [0.2, 0.6, 0.15, 0.05].map((p) => expect.closeTo(p, 9)),
  );
});

it('follows a name over its tokens', () => {
  const response = reply(
    [
      ['be', 0.6],
      ['golden', 0.3],
      ['tab', 0.1],
    ],
    [['agle', 1]],
  );
  const values = scores(animals, { response });
  expect(values).toEqual([0.6, 0.3, 0.1, 0].map((p) => expect.closeTo(p, 6)));
  expect(sum(values)).toBeCloseTo(1, 12);
});

it('asks for the classes where the space lists none', async () => {
  await expect(calibrate({ rows: [{ samples: ['A'], label: 'A' }] })).rejects.toThrow(/--classes/);
});

it('adds unnamed classes one by one where the samples always agree', async () => {
  // The truth is the answer in 7 rows of 10, and each other class in 1.
  const rows = Array.from({ length: 200 }, (_, i) => ({
    samples: Array(5).fill('ABCD'[Math.floor(i / 10) % 4]),
    label: 'ABCD'[(Math.floor(i / 10) + Math.max(0, (i % 10) - 6)) % 4],
  }));
  const model = await calibrate({ space: letters, rows, epsilon: 0.25 });
  expect(await model.evaluate(rows)).toMatchObject({ coverage: 0.8, meanSize: 2 });
});

describe('sampled answers', () => {
  const rowsOf = (count, random) =>
    Array.from({ length: count }, () => {
      const [label, skill] = ['ABCD'[randomIndex(4, random)], random()];
      const answer = () => (random() < skill ? label : 'ABCD'[randomIndex(4, random)]);
      const sample = () => (random() < 0.25 ? 'No idea' : `Answer: ${answer()}.`);
      return { label, samples: Array.from({ length: 8 }, sample) };
    });
  const random = seededRandom(0);
  const [rows, test] = [rowsOf(1500, random), rowsOf(1500, random)];

  it.each([{}, { delta: 0.05 }, { conditional: 'difficulty' }, { maxSize: 1 }])(
    'keep the promise with %j, and report what matched nothing',
    async (options) => {
      const model = await calibrate({ space: letters, rows, threads: 1, ...options });
      const evaluation = await model.evaluate(test, { threads: 1 });
      expect(evaluation.coverage).toBeGreaterThan(0.88);
      expect(evaluation.meanSize).toBeLessThan(2.2);
      expect(evaluation.unmatchedShare).toBeCloseTo(0.25, 1);
      expect(model.toJSON().forecast.unmatchedShare).toBeCloseTo(0.25, 1);
      for (const { warnings } of [model, evaluation])
        expect(warnings.join()).toMatch(/matched no class, such as "No idea"/);
      expect(await model.predict({ samples: ['Pass'] })).toMatchObject({ noEvidence: true });
    },
  );
});
