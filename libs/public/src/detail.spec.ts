import { readdirSync, readFileSync } from 'node:fs';
import { calibrate, dates, digits, flat, hierarchy, Model, numbers, years } from '@hedgeset/public';
import { classScoresFor, kindOf } from '@hedgeset/kinds';
import { readerFor, readInput } from '@hedgeset/model';
import { collect } from '@hedgeset/pipeline';
import { denseScores } from '@hedgeset/solver';

const stored = readdirSync('test/fixtures')
  .filter((name) => name.startsWith('format-'))
  .flatMap((format) =>
    readdirSync(`test/fixtures/${format}/models`).map((name) => `${format}/models/${name}`),
  );
const read = (path) => JSON.parse(readFileSync(`test/fixtures/${path}`, 'utf8'));
const detailed = (model, row) => model.predict(row, { detail: true });
const DETAIL = ['best', 'suggestion', 'path', 'top'];
const plain = (set) =>
  JSON.parse(JSON.stringify(set, (key, value) => (DETAIL.includes(key) ? undefined : value)));

function classesBelow({ leaves, edges }, { id, size }) {
  if (size === 1 && leaves.includes(id)) return [id];
  const reached = new Set(id === '*' ? leaves : [id]);
  for (const node of reached) for (const [from, to] of edges) if (from === node) reached.add(to);
  return leaves.filter((leaf) => reached.has(leaf));
}

it.each(stored)('adds to the answers of %s what its whole fitted scores say', async (path) => {
  const { file: json, rows } = read(path);
  const model = Model.fromJSON(json);
  const file = model.toJSON();
  const { space } = file;
  const { classes, classSpace } = kindOf(space);
  const scoresOf = classSpace && classScoresFor(classSpace, file, true);
  for (const row of rows.slice(0, 25)) {
    const set = await detailed(model, row);
    expect(plain(set)).toEqual(JSON.parse(JSON.stringify(await model.predict(row))));
    if (!set.abstained) expect(set).not.toHaveProperty('suggestion');
    expect(set.best === undefined).toBe(!scoresOf || set.noEvidence === true);
    if (!set.best || classes.count > 1e5) continue;

    const evidence = readInput(row, 0, readerFor(file)).scores;
    const chances = denseScores(scoresOf(evidence), classes.count);
    const chanceOf = (id) => chances[classes.columnOfId(id)];
    if (set.best.size === 1) expect(set.best.mass).toBeCloseTo(chanceOf(set.best.id), 12);
    if (row.scores && evidence.kind !== 'answers')
      expect(set.best.mass).toBeCloseTo(Math.max(...chances), 12);
    if (space.kind !== 'hierarchy') continue;
    for (const node of [set.best, ...(set.suggestion ?? set).nodes]) {
      const below = classesBelow(space, node);
      const top = below.map(chanceOf).sort((a, b) => b - a);
      expect(node.top.map(({ mass }) => mass)).toEqual(
        top.slice(0, 3).map((mass) => expect.closeTo(mass, 12)),
      );
      expect(below).toEqual(expect.arrayContaining(node.top.map(({ id }) => id)));
      expect(node.path.at(-1)).toBe(node.id === '*' ? undefined : node.name);
    }
  }
});

const modelOf = (space, row, options = {}) =>
  calibrate({ space, rows: Array(200).fill(row), threads: 1, ...options });

const ANIMALS = hierarchy({
  leaves: ['cat', 'pug', 'collie', 'dog'],
  edges: [
    ['animal', 'cat'],
    ['animal', 'dog'],
    ['dog', 'pug'],
    ['dog', 'collie'],
  ],
  names: { animal: 'Animals' },
});

it('gives the path from a root, naming once a class that has classes below it', async () => {
  const model = await modelOf(ANIMALS, { scores: [0.1, 0.7, 0.1, 0.1], label: 'pug' });
  const bestOf = async (scores) => (await detailed(model, { scores })).best;
  expect((await bestOf([0.1, 0.7, 0.1, 0.1])).path).toEqual(['Animals', 'dog', 'pug']);
  expect(await bestOf([0.1, 0.1, 0.1, 0.7])).toMatchObject({
    size: 1,
    itself: true,
    path: ['Animals', 'dog'],
  });
});

it.each([
  [ANIMALS, 'pug', ['Dog', 'dog', 'cat'], { id: 'dog', size: 3 }],
  [ANIMALS, 'pug', ['dog', 'collie'], { id: 'collie', size: 1 }],
  [flat(['A', 'B', 'C']), 'A', ['C', 'B', 'C'], { id: 'C' }],
  [years(-100, 2029), 1990, ['44 BC'], { name: '44 BC', from: -44, to: -44 }],
  [years(1000, 2029), 1990, ['1980', '1990', '1990', '2000'], { id: '1990', size: 1 }],
  [years(1000, 2029), 1990, ['the 1990s', '1990s', '1950'], { from: 1990, to: 1999, size: 10 }],
  [
    dates('1900-01-01', '2029-12-31'),
    '1994-03-02',
    ['March 1994', 'March 1994', '2 May 1950'],
    { fromDate: '1994-03-01', toDate: '1994-03-31', size: 31 },
  ],
  [numbers(0, 1e6, 0.01), 12, ['$12.50', '12.5', '900'], { from: 12.5, to: 12.5 }],
  [
    numbers(0, 1e6),
    12,
    [...Array.from({ length: 60 }, (_, i) => 100 * i), 301, 301],
    { from: 301, to: 301 },
  ],
])("takes an LLM's answer as it was given (%#)", async (space, label, samples, best) => {
  const model = await modelOf(space, { samples: [String(label)], label });
  expect((await detailed(model, { samples })).best).toMatchObject(best);
  expect(await detailed(model, { samples: ['no idea'] })).not.toHaveProperty('best');
});

it('takes no unfinished year for an answer', async () => {
  const model = await modelOf(years(1000, 2029), { samples: ['1990'], label: 1990 });
  const row = { tokens: ['199', '4'], logprobs: [0, Math.log(0.2)] };
  expect((await detailed(model, row)).best.id).toBe('1994');
});

it('spells the best number from each position, among a billion', async () => {
  const at = (digit) => Array.from({ length: 10 }, (_, i) => (i === digit ? 0.91 : 0.01));
  const scores = [...'012345678'].map(Number).map(at);
  const model = await modelOf(digits(9), { scores, label: '012345678' }, { maxNodes: 1 });
  expect((await detailed(model, { scores })).best).toMatchObject({
    id: '012345678',
    from: 12345678,
    mass: expect.closeTo(0.91 ** 9, 12),
  });
});

it.each(['abstaining-often', 'code-abstaining'])(
  'suggests what %s would answer, were it bolder',
  async (name) => {
    const { file, rows } = read(`format-2/models/${name}.json`);
    const [shy, bold] = await Promise.all(
      [0, 1].map((threshold) =>
        collect(Model.fromJSON({ ...file, threshold }).predictAll(rows, { detail: true })),
      ),
    ).then((both) => both.sort((a, b) => Number(!a[0].abstained) - Number(!b[0].abstained)));
    expect(shy[0]).toMatchObject({ abstained: true, nodes: [], suggestion: { id: bold[0].id } });
    shy.forEach((set, i) => {
      if (set.suggestion) expect({ ...set.suggestion, best: set.best }).toEqual(bold[i]);
    });
  },
);

it('refuses a detail that is not true or false', async () => {
  const { file, rows } = read('format-1/models/flat.json');
  await expect(Model.fromJSON(file).predict(rows[0], { detail: 'no' })).rejects.toThrow(/detail/);
});
