import { code, dates, digits, hierarchy, numbers, years } from '@hedgeset/public';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { drawFrom, labelledRows, PETS } from './examples';
import { codeLines, yearQuestions } from './llm-rows';
import { range } from './random-spaces';

const random = seededRandom(0);
const space = hierarchy(PETS);
export const rows = labelledRows(5, 3000, random);
export const few = rows.slice(0, 200);
const digitRows = few.map(() => {
  const scores = labelledRows(10, 2, random).map((row) => row.scores);
  return { scores, label: 10 * drawFrom(scores[0], random) + drawFrom(scores[1], random) };
});
export const target = rows.filter(({ label }, i) => label === 0 || i % 2 === 0);

const leaves = range(60).map((column) => `c${column}`);
const wide = hierarchy({
  leaves,
  edges: leaves.map((id, column) => [`g${Math.floor(column / 6)}`, id]),
});
/** The truth is always in the listed classes' group of six, and often not listed. */
const listRows = range(800).map(() => {
  const first = 6 * randomIndex(10, random);
  const [best, second, label] = [0, 1, randomIndex(random() < 0.8 ? 2 : 6, random)].map(
    (rank) => leaves[first + rank],
  );
  const top = 0.5 + 0.3 * random();
  return { scores: { [best]: top, [second]: 0.9 - top }, label };
});
const spread = (said, meant = said) =>
  few.map(({ scores, label }) => ({
    samples: [0, 1, 2].map(() => said(14 + drawFrom(scores, random))),
    label: meant(14 + label),
  }));

/** The options of a calibration for each kind of model. */
export const KINDS = {
  flat: { rows: few },
  'hierarchy-price': { space, rows: few, maxNodes: 2, delta: 0.05 },
  'hierarchy-mass': { space, rows: few, maxNodes: 2, rule: 'mass' },
  'hierarchy-readable': { space, rows: few, maxNodes: 2, rule: 'readable' },
  highs: { space, rows: few.slice(0, 20), maxNodes: 2, solver: 'highs' },
  logits: {
    rows: few.map(({ scores, label }) => ({ scores: scores.map(Math.log), label })),
    scoreType: 'logits',
    scaling: 'ts',
  },
  digits: { space: digits(2), rows: digitRows, epsilon: 0.3 },
  years: { space: years(1900, 2029), rows: yearQuestions(200, random), maxNodes: 2 },
  'code-fitted': { space: code('python'), rows: codeLines(200, random) },
  'code-tokens': { space: code('python'), rows: codeLines(200, random), cost: 'tokens' },
  shift: { space, rows, target, delta: 0.1, epsilon: 0.2 },
  'randomised-raps': { rows: few, method: 'randomised-raps', seed: 7 },
  saps: { rows: few, method: 'saps' },
  'class-p-values': { rows: few, conditional: 'class', pValues: true },
  cluster: { rows, conditional: 'cluster' },
  group: {
    space,
    rows: few.map((row, i) => ({ ...row, group: `g${i % 2}` })),
    conditional: 'group',
  },
  lists: { space: wide, rows: listRows, epsilon: 0.03 },
  ranks: {
    space,
    rows: rows.map(({ scores, label }) => ({ scores: scores.map((p) => 4 * Math.log(p)), label })),
    scoreType: 'logits',
    maxNodes: 2,
  },
  difficulty: { space, rows, maxNodes: 2, conditional: 'difficulty' },
  abstaining: { space, rows, maxSize: 2, epsilon: 0.15 },
  'years-abstaining': {
    space: years(1900, 2029),
    rows: yearQuestions(400, random),
    maxSize: 11,
    epsilon: 0.3,
  },
  dates: { space: dates('1990-01-01', '1999-12-31'), rows: spread((day) => `${day}/03/1994`) },
  numbers: {
    space: numbers(0, 1000, 0.5),
    rows: spread(
      (amount) => `It is $${amount}.`,
      (amount) => amount,
    ),
  },
  choices: {
    space,
    rows: few.map(({ scores, label }) => ({
      samples: [0, 1, 2].map(() => PETS.leaves[drawFrom(scores, random)]),
      label,
    })),
  },
  'code-samples': {
    space: code('python'),
    rows: few.map(({ label }) => ({
      prefix: 'def f(x):\n',
      samples: [1, 1, label].map((n) => `    return x + ${n}`),
      passed: [label < 3, label < 3, true],
    })),
  },
  recall: {
    space,
    rows: few.map((row, i) => ({ ...row, label: [row.label, few[i >> 1].label] })),
    scoreType: 'independent',
    multiLabel: 'recall',
    maxNodes: 2,
  },
  climb: { space, rows: few, method: 'climb' },
  nested: { space, rows: few.slice(0, 20), method: 'nested', maxNodes: 2 },
};
