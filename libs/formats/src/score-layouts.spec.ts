import { readFileSync } from 'node:fs';
import { calibrate, flat, readRows, solve } from '@hedgeset/public';
import { zipSync } from 'fflate';
import { encode } from 'iconv-lite';
import { jsonLines } from '../../../test/support/binary';
import { collect } from '../../../test/support/data';
import { npy } from '../../../test/support/npy';

const TOOLS = ['hacksaw', 'jigsaw', 'auger'];
const TWO = TOOLS.slice(0, 2);
const BOTH = ['hacksaw 90', 'jigsaw 80'];
const fixture = (path) => readFileSync(`test/fixtures/${path}`);
const rowsIn = (content) =>
  readRows({
    name: 'rows',
    content: Buffer.from(Array.isArray(content) ? jsonLines(content) : content),
  });

async function best(content, classes = TOOLS, options = {}) {
  const sets = await collect(
    solve({
      space: flat(classes ?? undefined),
      rows: rowsIn(content),
      threshold: 0.5,
      threads: 1,
      ...options,
    }),
  );
  return sets.map(({ nodes }) =>
    nodes.map(({ id, mass }) => `${id} ${Math.round(100 * mass)}`).join(),
  );
}
const labelsIn = async (content) =>
  (await collect(rowsIn(content).rowsFor(flat(TOOLS)))).map(({ label }) => label);

describe('the reported cases', () => {
  it.each(
    [
      ['10-sorted-scores-with-ids/class-ids.jsonl', ['auger 90']],
      ['10-sorted-scores-with-ids/classes-as-numbers.jsonl', ['auger 90']],
      ['10-sorted-scores-with-ids/plain.jsonl', ['auger 90']],
      ['11-confidence-of-predicted-class/named.csv', ['hacksaw 95', 'jigsaw 90'], TWO],
      ['11-confidence-of-predicted-class/numbered.csv', ['hacksaw 95', 'jigsaw 90'], TWO],
      ['11-confidence-of-predicted-class/numbered.csv', ['0 95', '1 90'], null],
      ['22-best-few-as-objects/rows.jsonl', BOTH],
      ['22-best-few-as-objects/rows.jsonl', BOTH, null],
      ['22-best-few-as-objects/plain.jsonl', BOTH],
      ['23-score-tables/long.csv', BOTH],
      ['23-score-tables/long.csv', BOTH, null],
      ['23-score-tables/with-max.csv', BOTH],
      ['23-score-tables/pairs.txt', BOTH],
      ['23-score-tables/list-cells.csv', BOTH],
      ['24-serving-replies/tensor.json', BOTH],
      ['24-serving-replies/tags.jsonl', BOTH],
      ['24-serving-replies/wrapped.json', BOTH],
    ].map(([path, sets, classes]) => [path, sets, classes]),
  )('%s gives %j', async (path, sets, classes) => {
    expect(await best(fixture(`cases/${path}`), classes)).toEqual(sets);
  });

  it('advises dividing scores that do not sum to 1, and not logits', async () => {
    const content = fixture('cases/26-scores-that-do-not-sum-to-one/rows.csv');
    await expect(best(content)).rejects.toThrow(/^(?!.*logits).*--score-type independent/);
    expect(await best(content, TOOLS, { scoreType: 'independent' })).toEqual(BOTH);
    const onWarning = jest.fn();
    await best(content, TOOLS, { scoreType: 'logits', onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('between 0 and 1')]]);
  });

  it.each([
    [[0.72, 0.04, 0.04], true],
    [[0.72, -0.04, 0.04], false],
  ])('warns of the logits %j: %s', async (scores, isWarned) => {
    const rows = Array(20).fill({ scores, label: 0 });
    const { warnings } = await calibrate({ rows, scoreType: 'logits', threads: 1 });
    expect(warnings.some((text) => text.includes('between 0 and 1'))).toBe(isWarned);
  });

  it('warns when aps gives every class', async () => {
    const rows = rowsIn(fixture('cases/27-one-hot-rows-with-aps/rows.jsonl'));
    const { warnings } = await calibrate({ space: flat(TOOLS), rows, method: 'aps', threads: 1 });
    expect(warnings.join()).toMatch(/threshold is 1, so every set will hold every class/);
  });
});

const BEST_TWO = [
  [
    ['hacksaw', 0.9],
    ['auger', 0.06],
  ],
  [
    ['jigsaw', 0.8],
    ['hacksaw', 0.15],
  ],
];
const each = (item, wrap = (list) => list) =>
  BEST_TWO.map((pairs) => wrap(pairs.map(([name, score]) => item(name, score))));
const tensor = (name, datatype, shape, data) => ({ name, datatype, shape, data });

it.each(
  Object.entries({
    'ranked pairs':
      'id,label_1,score_1,label_2,score_2\na,hacksaw,0.9,auger,0.06\nb,jigsaw,0.8,,\n',
    'ranked positions': 'top1,top2,top1_prob,top2_prob\n0,2,0.9,0.06\n1,0,0.8,0.15\n',
    'a melted table':
      'img,variable,value\na,hacksaw,0.9\nb,hacksaw,0.1\na,jigsaw,0.1\nb,jigsaw,0.8\n',
    'a long table with ranks':
      ',file,rank,label,score\n0,a,1,hacksaw,0.9\n1,a,2,auger,0.1\n2,b,1,jigsaw,0.8\n',
    "NumPy's lists": 'id,out\na,[0.9  0.05 0.05]\nb,"[1.e-01 8.e-01\n 1.e-01]"\n',
    "Python's maps": `id,scores\na,"{'hacksaw': np.float32(0.9)}"\nb,"{'jigsaw': 0.8, 'auger': 0.1}"\n`,
    'two lists a row': `labels,scores\n"['hacksaw', 'auger']","[0.9, 0.1]"\n"['jigsaw', 'auger']","[0.8, 0.1]"\n`,
    'a predicted class of three': 'prediction,score\nhacksaw,0.9\njigsaw,0.8\n',
    "Keras's triples": JSON.stringify(each((name, score) => [`n0${name.length}`, name, score])),
    'Google Cloud Vision': JSON.stringify({
      responses: each(
        (description, score) => ({ mid: '/m/1', description, score, topicality: 0.5 }),
        (labelAnnotations) => ({ labelAnnotations }),
      ),
    }),
    Rekognition: each(
      (Name, score) => ({ Name, Confidence: 100 * score, Parents: [] }),
      (Labels) => ({ Labels, ResponseMetadata: { HTTPStatusCode: 200 } }),
    ),
    Azure: each(
      (name, confidence) => ({ name, confidence }),
      (values) => ({ categories: [{ name: 'others_', score: 0.3 }], tagsResult: { values } }),
    ),
    Clarifai: each(
      (name, value) => ({ id: 'ai_1', name, value }),
      (concepts) => ({ status: { code: 10000 }, outputs: [{ data: { concepts } }] }),
    ),
    'Vertex AI': BEST_TWO.map(([[name, score]]) => ({
      predictions: [{ ids: ['81'], displayNames: [name], confidences: [score] }],
    })),
    'a KServe reply a line': [
      [0.9, 0.05, 0.05],
      [0.1, 0.8, 0.1],
    ].map((data) => ({
      outputs: [tensor('label', 'INT64', [1], [2]), tensor('p', 'FP32', [1, 3], data)],
    })),
    'classes numbered from 1': [
      [0.9, 0.05, 0.05],
      [0.1, 0.8, 0.1],
    ].map((scores) => ({ classes: [1, 2, 3], scores })),
    'an unused object array': zipSync({
      'scores.npy': npy('<f8', [2, 3], Float64Array.of(0.9, 0.05, 0.05, 0.1, 0.8, 0.1)),
      'paths.npy': npy('|O', [2], Buffer.from('pickled')),
    }),
  }),
)('reads %s', async (_, content) => {
  expect(await best(content)).toEqual(BOTH);
});

it.each(['wide', 'decimals', 'unused-lists', 'list', 'map', 'structs', 'long'])(
  "reads DuckDB's %s.parquet",
  async (name) => {
    const content = fixture(`duckdb/${name}.parquet`);
    expect(await best(content)).toEqual(BOTH);
    expect(await labelsIn(content)).toEqual(TWO);
  },
);

it.each([
  'predicted,score\njigsaw,0.9\nhacksaw,0.2\n',
  'id,label,score\na,hacksaw,0.9\na,jigsaw,0.2\n',
])("keeps a binary model's one column in %j", async (content) => {
  expect(await best(content, TWO)).toEqual(['jigsaw 90', 'hacksaw 80']);
});

it.each([
  ['windows-1251', ['кошка', 'собака']],
  ['windows-1250', ['kočka', 'pes']],
  ['shift_jis', ['猫', '犬']],
])('finds the code page %s from the header', async (page, [cat, dog]) => {
  expect(await best(encode(`${dog},${cat}\n0.1,0.9\n`, page), [cat, dog])).toEqual([`${cat} 90`]);
});

it('refuses a header that matches in two code pages', async () => {
  await expect(best(encode('è,x\n0.1,0.9\n', 'windows-1252'), ['è', 'č', 'x'])).rejects.toThrow(
    /--encoding/,
  );
});

const longLines = (count) =>
  Array.from({ length: count }, (_, id) => `${id},hacksaw,0.9\n${id},jigsaw,0.1\n`).join('');

it.each([
  [
    /^(?!.*logits).*totals/,
    'id,hacksaw,jigsaw,auger\na,0.9,0.1,0\nb,0.8,0.1,0.1\nTotal,1.7,0.2,0.1\n',
  ],
  [/comes back/, `id,class,prob\n${longLines(20)}0,auger,0.0\n`],
  [/two labels/, 'id,class,prob,label\na,hacksaw,0.9,1\na,jigsaw,0.1,0\n'],
  [/line 3.*"prob" holds "NaN"/, 'id,class,prob\n0.0,hacksaw,0.9\n0.0,jigsaw,NaN\n0.0,auger,0.1\n'],
  [/cut short/, 'id,probs\na,[0.9 ... 0.1]\n'],
  [/predict-prob/, '__label__hacksaw 0.9\n__label__jigsaw\n'],
  [/KServe.*ask the server/, [{ outputs: [tensor('predict', 'INT64', [3], [0, 1, 0])] }]],
  [
    /both "a" and "b"/,
    [{ a: [{ name: 'auger', score: 0.9 }], b: [{ name: 'jigsaw', score: 0.9 }] }],
  ],
  [/safetensors/, '\x02\0\0\0\0\0\0\0{}'],
  [/Arrow stream/, Buffer.from([255, 255, 255, 255, 8, 0, 0, 0])],
  [
    /pickled/,
    zipSync({
      'scores.npy': npy('<f8', [1, 3], Float64Array.of(0.9, 0.05, 0.05)),
      'labels.npy': npy('|O', [1], Buffer.from('pickled')),
    }),
  ],
])('refuses with %s', async (message, content) => {
  await expect(best(content)).rejects.toThrow(message);
});

it.each([
  'id,probs\na,"[0.9, 0.1, 0]"\nb,lost\nc,"[0, 1, 0]"\n',
  'id,top1,p1\na,auger,0.9\nb,auger,\nc,jigsaw,0.8\n',
])('goes past a bad row of %j', async (content) => {
  const rows = Array(20).fill({ scores: [0.8, 0.1, 0.1], label: 0 });
  const model = await calibrate({ space: flat(TOOLS), rows, threads: 1 });
  const sets = await collect(model.predictAll(rowsIn(content), { keepGoing: true, threads: 1 }));
  expect(sets.map((set) => `${set.id} ${'error' in set}`)).toEqual([
    'a false',
    'b true',
    'c false',
  ]);
});

it('streams a long table', async () => {
  let sent = 0;
  async function* chunks() {
    yield Buffer.from('id,class,prob\n');
    for (; sent < 100_000; sent++) yield Buffer.from(`${sent},hacksaw,0.9\n${sent},jigsaw,0.1\n`);
  }
  const rows = readRows({ name: 'rows', content: chunks() }).rowsFor(flat(TOOLS));
  expect((await rows.next()).value.scores).toHaveLength(2);
  await rows.return();
  expect(sent).toBeLessThan(50_000);
});

it('refuses a long table of two classes that is sorted by class, and reads it sorted by id', async () => {
  const ids = [...Array(200).keys()];
  const line = (id, column) =>
    `r${id},${TWO[column]},${column ? 0.9 - id / 1000 : 0.1 + id / 1000}`;
  const table = (lines) => ['id,class,score', ...lines].join('\n');
  const byClass = [0, 1].flatMap((column) => ids.map((id) => line(id, column)));
  await expect(best(table(byClass), TWO)).rejects.toThrow('Sort the table by id');
  const sets = await best(table(ids.flatMap((id) => [line(id, 0), line(id, 1)])), TWO);
  expect([sets.length, sets[0]]).toEqual([200, 'jigsaw 90']);
});
