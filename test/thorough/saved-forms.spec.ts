import { gzipSync } from 'node:zlib';
import { calibrate, flat, hierarchy, InputError, readRows, readSpace } from '@hedgeset/public';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { zipSync } from 'fflate';
import { collect } from '../support/data';
import { npy } from '../support/npy';
import { pick, range } from '../support/random-spaces';
import { bytesOf, CLASSES, optionsOf, ROWS, SAVED_FORMS, workbook } from '../support/saved-forms';

const EDGES = [
  ['animal', 'pet'],
  ['animal', 'sea lion'],
  ['pet', 'cat'],
  ['pet', 'café'],
];
const space = hierarchy({ leaves: CLASSES, edges: EDGES });
const modelOf = async (rows, options) =>
  (
    await calibrate({
      space,
      rows,
      epsilon: 0.05,
      maxNodes: 1,
      fit: 'none',
      threads: 1,
      ...options,
    })
  ).toJSON();
const read = async (content, options) => readRows(await bytesOf(content), await optionsOf(options));

const HIERARCHIES = {
  "graphology's export": JSON.stringify({
    options: { type: 'directed' },
    attributes: {},
    nodes: ['animal', 'pet', ...CLASSES].map((key) => ({ key })),
    edges: EDGES.map(([source, target]) => ({ source, target })),
  }),
  'a column for each level':
    'Level 1,Level 2,Level 3\nanimal,pet,cat\nanimal,pet,café\nanimal,sea lion,\n',
  'levels out of order, under a title and beside remarks':
    'Our classes,,,,\nl10,Remarks,l1,l2,\ncat,new,animal,pet,\ncafé,,animal,pet,\n,,animal,sea lion,\n',
  'levels in a Markdown fence':
    '```csv\nl1,l2,l3\nanimal,pet,cat\nanimal,pet,café\nanimal,sea lion,\n```\n',
  'nested objects': JSON.stringify({
    name: 'animal',
    children: [{ name: 'sea lion' }, { name: 'pet', children: [{ name: 'café' }, 'cat'] }],
  }),
  'nested maps': JSON.stringify({ animal: { 'sea lion': {}, pet: ['cat', 'café'] } }),
  'a map of children': JSON.stringify({ pet: ['cat', 'café'], animal: ['sea lion', 'pet'] }),
  'our JSON without leaves': JSON.stringify({ edges: EDGES }),
  'an edge table': EDGES.map((edge) => edge.join('\t')).join('\n'),
  'an edge table with the child first': [
    'Child;Parent',
    'animal;',
    ...EDGES.map((edge) => edge.toReversed().join(';')),
  ].join('\r\n'),
  'an edge workbook': workbook([['parent', 'child'], ...EDGES]),
  paths: '# version 3\nanimal > sea lion\nanimal > pet\nanimal>pet>cat\nanimal > pet > café\n',
  OBO: [
    'format-version: 1.2',
    '[Term]\nid: animal',
    ...EDGES.map(([parent, child]) => `[Term]\nid: ${child}\nis_a: ${parent} ! comment`),
    '[Term]\nid: old\nis_obsolete: true',
    '[Typedef]\nid: part_of',
  ].join('\n\n'),
};

describe('the clean rows give the same model', () => {
  it.each(Object.entries(SAVED_FORMS))('saved as %s', async (form, [content, options]) => {
    const expected = await modelOf(ROWS);
    const noted = form.includes('V1') && {
      warnings: [expect.stringContaining('counted from 1')],
      labelKind: 'position-from-1',
    };
    // Far from either end of the path, so that it depends on the scores and labels.
    expect(expected.threshold).toBeCloseTo(0.3, 0);
    expect(await modelOf(await read(content, options))).toEqual({
      ...expected,
      warnings: [],
      ...noted,
    });
  });

  it.each([
    ['a bare column', (p) => p, ''],
    ['decimal commas', (p) => String(p).replace('.', ','), 'score\n'],
    ['the first class, by name', (p) => 1 - p, 'prob_no\n'],
  ])("from a binary model's one column, as %s", async (_form, write, header) => {
    const rows = ROWS.map(({ scores: [p], label }) => ({
      scores: [1 - p, p],
      label: Number(label === 0),
    }));
    const file = await read(header + rows.map(({ scores }) => write(scores[1])).join('\n'), {
      labels: rows.map(({ label }) => label).join('\n'),
    });
    const binary = { space: flat(['no', 'yes']) };
    expect(await modelOf(file, binary)).toEqual(await modelOf(rows, binary));
  });

  it.each(Object.entries(HIERARCHIES))('with the hierarchy as %s', async (_form, content) => {
    const sorted = (model) => ({
      ...model,
      space: { leaves: model.space.leaves, edges: model.space.edges.toSorted() },
    });
    const expected = sorted(await modelOf(ROWS));
    const unordered = await readSpace(await bytesOf(content));
    const listed = await readSpace(await bytesOf(content), {
      classes: await bytesOf(CLASSES.join('\n')),
    });
    expect(sorted(await modelOf(ROWS, { space: listed }))).toEqual(expected);
    expect(
      sorted(
        await modelOf(await read(...SAVED_FORMS['id and extra columns']), { space: unordered }),
      ),
    ).toEqual(expected);
    await expect(modelOf(ROWS, { space: unordered })).rejects.toThrow('--classes');
  });
});

it.each([
  'n01440764\nn01443537\n',
  'n01440764 tench, Tinca tinca\r\nn01443537 goldfish, Carassius auratus',
  '{"0": ["n01440764", "tench"], "1": ["n01443537", "goldfish"]}',
  '["n01440764", "n01443537"]',
])("reads ImageNet's class list %j as WordNet", async (list) => {
  expect(await readSpace(await bytesOf(list))).toMatchObject({
    leaves: ['n01440764', 'n01443537'],
    names: { n00001740: 'entity' },
  });
});

it("keeps a taxonomy's repeated names apart, and its numbers as ids", async () => {
  const repeated = await readSpace(await bytesOf('Bikes > Parts\nCars > Parts\n'));
  expect(repeated.leaves).toEqual(['Bikes > Parts', 'Cars > Parts']);
  const numbered = await readSpace(await bytesOf('1 - Pets\n7 - Pets > Cats, small\n'));
  expect(numbered).toMatchObject({ edges: [['1', '7']], names: { 7: 'Cats, small' } });
});

it('tells a header of levels from nodes that are named like levels', async () => {
  expect((await readSpace(await bytesOf('root,L1\nL1,L2\nL1,L3\n'))).leaves).toEqual(['L2', 'L3']);
  await expect(readSpace(await bytesOf('level1,tier1,level2\na,b,c\n'))).rejects.toThrow(
    'two columns for one level',
  );
});

it('warns when the columns are out of step, and not when they are not', async () => {
  const rotated = ROWS.map(({ scores: [a, b, c], label }) => ({ scores: [b, c, a], label }));
  expect([(await modelOf(rotated)).warnings, (await modelOf(ROWS)).warnings]).toEqual([
    [expect.stringContaining('out of step')],
    [],
  ]);
});

describe('a file that is ambiguous or past a limit is refused with the way out', () => {
  const zipped = (files) =>
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([name, bytes]) => [name, new Uint8Array(bytes)]),
      ),
    );
  const [scores] = SAVED_FORMS.float16;
  const farCell =
    '<worksheet><sheetData><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>';

  it.each([
    [
      'a code page that the header does not show',
      Buffer.from('a,b,c,label\n0.1,0.2,0.7,na\xefve\n', 'latin1'),
      '--encoding windows-1252',
    ],
    [
      'positions under a reordered header',
      'sea lion,café,cat,label\n0.1,0.2,0.7,0\n',
      '--label-kind header-position',
    ],
    ['foreign column names', 'x,z,w,label\n0.1,0.2,0.7,cat\n', '--column-order position'],
    ['two label columns', 'cat,café,sea lion,y,target\n0.1,0.2,0.7,0,1\n', '"true_label"'],
    ['a first row of 0,1', '0,1\n0.3,0.7\n', '--header or --no-header'],
    ['two sheets', SAVED_FORMS['a named sheet'][0], '--sheet'],
    ['two score arrays', SAVED_FORMS['a named array'][0], '--array'],
    [
      'a pickled array',
      npy('|O', [3], new Uint8Array(9)),
      'numpy.save(path, numpy.array(array.tolist()))',
    ],
    ['a PyTorch file', zipped({ 'archive/data.pkl': Buffer.from('x') }), 'tensor.numpy()'],
    ['a cut-off array', scores.subarray(0, -2), 'ends before the (40, 3) array'],
    [
      'a header that claims a trillion rows',
      npy('<f8', [1e12, 3], new Float64Array(3)),
      'ends before',
    ],
    [
      'a header that claims a billion columns',
      npy('<f8', [1, 1e9], new Float64Array(3)),
      'the limit is',
    ],
    ['a gzip bomb', gzipSync(Buffer.alloc(20 << 20, '\n'), { level: 9 }), 'times its size'],
    ['a zip bomb', zipped({ 'a.npy': Buffer.alloc(20 << 20) }), 'times its size'],
    [
      'a far-off cell',
      zipped({
        'xl/workbook.xml': Buffer.from('<a/>'),
        'xl/worksheets/sheet1.xml': Buffer.from(farCell),
      }),
      '1048576 by 16384 cells',
    ],
  ])('%s', async (_what, content, message) => {
    await expect(modelOf(await read(content))).rejects.toThrow(message);
  });
});

describe('a truncated or mutated file gives a result or an input error', () => {
  function* damaged(bytes, random) {
    for (const turn of range(24)) {
      const copy = Buffer.from(bytes);
      const at = randomIndex(turn % 2 ? copy.length : Math.min(copy.length, 150), random);
      if (turn < 6) yield copy.subarray(0, at);
      else
        yield copy.fill(
          turn % 3 ? pick([...Buffer.from('"[]{},;\n\\9-')], random) : randomIndex(256, random),
          at,
          at + 1,
        );
    }
  }
  const isCrash = (error) => !(error instanceof InputError);

  it.each(Object.entries(SAVED_FORMS))('of rows saved as %s', async (form, [content, options]) => {
    const crashes = [];
    for (const bytes of damaged(await content, seededRandom(form.length))) {
      await modelOf(await read(bytes, options), { space: bytes.length % 2 ? space : flat() }).catch(
        (error) => isCrash(error) && crashes.push(error.stack),
      );
    }
    expect(crashes).toEqual([]);
  });

  it.each(Object.entries(HIERARCHIES))('of a hierarchy saved as %s', async (form, content) => {
    const crashes = [];
    for (const seed of range(5)) {
      for (const bytes of damaged(await content, seededRandom(seed)))
        await readSpace(await bytesOf(bytes)).catch(
          (error) => isCrash(error) && crashes.push(error.stack),
        );
    }
    expect([form, crashes]).toEqual([form, []]);
  });
});

it('reads a file the same however its bytes are cut into chunks', async () => {
  for (const [form, [content, options]] of Object.entries(SAVED_FORMS)) {
    const bytes = Buffer.from(await content);
    async function* drip() {
      for (let at = 0; at < bytes.length; at += 7) yield bytes.subarray(at, at + 7);
    }
    const rowsOf = async (source) =>
      collect(readRows({ name: 'file', content: source }, await optionsOf(options)).rowsFor(space));
    expect([form, await rowsOf(drip())]).toEqual([form, await rowsOf(bytes)]);
  }
});

it('says how to give bytes, if they come bare', () => {
  expect(() => readRows(Buffer.from('1,0'))).toThrow('{ name, content }');
});

describe('a file of labels with ids', () => {
  const labelsOf = async (scores, labels) =>
    (await collect(await read(scores, { labels }))).map(({ label }) => label);
  const scores = ',a,b\n0,0.9,0.1\n1,0.2,0.8\n';

  it.each(['id,label\n1,b\n0,a\n', '{"id": 1, "label": "b"}\n{"id": 0, "label": "a"}\n'])(
    'is refused if they are in another order: %j',
    (labels) => expect(labelsOf(`id${scores}`, labels)).rejects.toThrow('on different rows'),
  );

  it.each([
    [`id${scores}`, 'id,label\n0,a\n1,b\n'],
    [`id${scores}`, 'id,label\n0.png,a\n1.png,b\n'],
    [`id${scores}`, ',label\n1,a\n0,b\n'],
    [scores, 'id,label\n1,a\n0,b\n'],
  ])('is read if they agree, are unrelated, or are an index: %j %j', async (...files) => {
    expect(await labelsOf(...files)).toEqual(['a', 'b']);
  });
});
