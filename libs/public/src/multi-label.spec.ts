import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { calibrate, describeSet, flat, hierarchy, Model, years } from '.';
import { labelledRows } from '../../../test/support/examples';
import { range } from '../../../test/support/random-spaces';

const IDS = ['cat', 'pug', 'collie', 'car', 'bus'];
const BELOW = { dog: ['pug', 'collie'], vehicle: ['car', 'bus'] };
const space = hierarchy({
  leaves: IDS,
  edges: Object.entries(BELOW).flatMap(([node, ids]) => ids.map((id) => [node, id])),
});
const random = seededRandom(0);
const draw = (count) =>
  range(count).map(() => {
    const scores = IDS.map(() => random() ** 4);
    return {
      scores,
      label: IDS.filter((_, column) => random() < scores[column]),
      group: randomIndex(2, random),
    };
  });
const [rows, test] = [draw(600), draw(600)];
const OPTIONS = { space, scoreType: 'independent', multiLabel: 'recall', maxNodes: 2, threads: 1 };
const classesIn = ({ nodes }) => [
  ...new Set(nodes.flatMap(({ id }) => (id === '*' ? IDS : (BELOW[id] ?? id)))),
];

describe.each(['recall', 'all'])('%s', (multiLabel) => {
  it.each([
    {},
    { rule: 'mass' },
    { delta: 0.1 },
    { conditional: 'group' },
    { conditional: 'difficulty' },
    { space: flat(IDS), maxNodes: undefined },
  ])('is measured as the predicted sets show it, with %j', async (options) => {
    const calibrated = await calibrate({ ...OPTIONS, multiLabel, rows, ...options });
    const model = Model.fromJSON(JSON.parse(JSON.stringify(calibrated)));
    const sets = (await Promise.all(test.map((row) => model.predict(row)))).map(classesIn);
    const held = test.map(({ label }, row) => label.filter((id) => sets[row].includes(id)));
    const recalls = test.map(({ label }, row) =>
      label.length === 0 ? 1 : held[row].length / label.length,
    );
    const report = await model.evaluate(test, { threads: 1 });
    expect(report.recall).toBeCloseTo(sum(recalls) / test.length, 12);
    expect(report.precision).toBeCloseTo(held.flat().length / sets.flat().length, 12);
    expect(report.coverage).toBeCloseTo(
      sum(multiLabel === 'all' ? recalls.map(Math.floor) : recalls) / test.length,
      12,
    );
    expect(report.coverage).toBeGreaterThan(0.86);
    expect(report.meanSize).toBeLessThan(4);
    const withCat = (lists) => lists.filter((ids) => ids.includes('cat')).length;
    expect(report.byLabel[0]).toMatchObject({
      id: 'cat',
      recall: withCat(held) / withCat(test.map(({ label }) => label)),
      precision: withCat(held) / withCat(sets),
    });
    expect(model.guarantee.statement).toContain(
      multiLabel === 'all' ? 'every true label' : "90% of a row's true labels",
    );
  });

  it.each([9, 19, 100, 499])(
    'gives the ordinary threshold for %i rows of one label',
    async (count) => {
      const single = labelledRows(5, count, seededRandom(count));
      for (const rule of ['price', 'mass']) {
        const { threshold } = await calibrate({ rows: single, rule });
        expect((await calibrate({ rows: single, rule, multiLabel })).threshold).toBe(threshold);
      }
    },
  );
});

it.each([
  ['a;b cells', (label) => label.join(';')],
  ['a | b cells', (label) => label.join(' | ')],
  ['a 0/1 matrix', (label) => IDS.map((id) => Number(label.includes(id)))],
  ['positions', (label) => label.map((id) => IDS.indexOf(id))],
  ['repeats', (label) => [...label, ...label.slice(0, 1)]],
])('reads labels given as %s', async (_, written) => {
  const { threshold } = await calibrate({ ...OPTIONS, rows });
  const other = await calibrate({
    ...OPTIONS,
    rows: rows.map((row) => ({ ...row, label: written(row.label) })),
  });
  expect(other.threshold).toBe(threshold);
});

it('holds an inner node with any class below it', async () => {
  const model = await calibrate({ ...OPTIONS, rows });
  const row = { scores: { pug: 0.9 }, label: ['dog', 'vehicle'] };
  expect(await model.evaluate([row])).toMatchObject({ coverage: 0.5, precision: 1 });
});

it('reads scores above a cut-off, and picks nothing for an empty list', async () => {
  const model = await calibrate({ ...OPTIONS, rows, epsilon: 0.4 });
  expect(describeSet(await model.predict({ scores: { cat: 72, bus: 8 } }))).toBe('cat 90%');
  for (const scores of [[], {}])
    expect(await model.predict({ scores })).toMatchObject({ nodes: [], noEvidence: true });
});

it('hints at the option where most rows have several labels', async () => {
  const several = rows.filter(({ label }) => label.length > 1);
  const { warnings } = await calibrate({ ...OPTIONS, multiLabel: undefined, rows: several });
  expect(warnings.join()).toContain('--multi-label');
});

it.each([
  [{ target: test }, 'label shift has no meaning'],
  [{ space: flat(IDS), maxNodes: undefined, conditional: 'class' }, 'one label a row'],
  [{ maxSize: 2 }, 'no proof'],
  [{ space: years(1900, 1904) }, 'flat spaces and hierarchies'],
  [{ rows: [{ scores: [1, 0, 0, 0, 0] }] }, 'has no label'],
  [{ rows: [{ scores: [1, 0, 0, 0, 0], label: 'cat;wig' }] }, 'wig'],
])('refuses what it cannot promise or read: %#', async (options, message) => {
  await expect(calibrate({ ...OPTIONS, rows, ...options })).rejects.toThrow(message);
});
