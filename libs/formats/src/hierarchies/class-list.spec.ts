import { join } from 'node:path';
import { calibrate, flat, hierarchy, Model, readRows, readSpace } from '@hedgeset/public';
import { hedgeset, scratch } from '../../../../test/support/binary';
import { bytesOf, workbook } from '../../../../test/support/saved-forms';

const work = scratch();
afterAll(work.remove);
let count = 0;
const saved = (content) => work.write(`list-${count++}`, content);
const shown = (space) => space.leaves.map((id) => space.names?.[id] ?? id);
const TOOLS = ['hacksaw', 'jigsaw', 'auger'];
const inCases = (file) => join('test/fixtures/cases', file);

/** A model that was shown the first class every time, under these labels. */
const calibrated = (space, labels, scores = space.leaves.map((_, i) => Number(i === 0))) =>
  calibrate({
    space,
    epsilon: 0.2,
    threads: 1,
    rows: Array.from({ length: 30 }, (_, i) => ({ scores, label: labels[i % labels.length] })),
  });

describe.each(['', 'flat:'])('--space %sFILE', (prefix) => {
  it.each([
    ['04-code-and-name-list/codes.csv', ['Hand saws', 'Power saws', 'Hand drills']],
    ['04-code-and-name-list/index-name.txt', TOOLS],
    ['04-code-and-name-list/name-index.txt', TOOLS],
    ['05-class-list-in-json/triples.json', TOOLS],
    ['06-yaml-class-list/data.yaml', TOOLS],
    ['07-class-table-with-header/classes.csv', ['Hacksaw', 'Jigsaw', 'Auger']],
    ['19-name-to-position-map/classes.json', TOOLS],
    ['20-repeated-class-names/repeated.txt', ['hacksaw', 'unused #1', 'auger', 'unused #3']],
    ['20-repeated-class-names/spaces.txt', ['tenon saw', 'auger', 'ball pein hammer']],
  ])('reads %s', async (file, names) => {
    const space = await readSpace(prefix + inCases(file));
    expect([space.kind, shown(space)]).toEqual(['flat', names]);
  });

  it('reads synsets in a map that counts from 1', async () => {
    const space = await readSpace(prefix + inCases('05-class-list-in-json/from-one.json'));
    expect(space.leaves).toEqual(['n02084071', 'n02121808', 'n02374451']);
  });

  it.each([
    "train: ../a\nnc: 3\nnames: ['hacksaw', 'jigsaw',\n  'auger']  # tools\n",
    'names:\n- hacksaw\n- jigsaw\n- auger\ndownload: |\n  import os\n',
    '- hacksaw\n- jigsaw\n- auger\n',
    '{"architectures": ["X"], "id2label": {"2": "auger", "0": "hacksaw", "1": "jigsaw"}}',
    '{"auger": 2, "hacksaw": 0, "jigsaw": 1}',
    '{"3": "auger", "1": "hacksaw", "2": "jigsaw"}',
    '[{"id": 2, "name": "auger"}, {"id": 0, "name": "hacksaw"}, {"id": 1, "name": "jigsaw"}]',
    "{0: 'hacksaw',\n 1: 'jigsaw',\n 2: 'auger'}",
    "['hacksaw', 'jigsaw', 'auger']",
    "item {\n id: 1\n name: 'hacksaw'\n}\nitem {\n id: 2\n name: 'jigsaw'\n}\nitem { id: 3 name: 'auger' }",
    'name\tindex\nauger\t2\nhacksaw\t0\njigsaw\t1\n',
    ',0\n0,hacksaw\n1,jigsaw\n2,auger\n',
    'sep=;\nindex;name\n0;hacksaw\n;\n1;jigsaw\n2;auger\n',
    'Our tools\nindex,name,note\n0,hacksaw,"fine\nteeth"\n1,jigsaw,b\n2,auger,c\n',
    '1 hacksaw\n2 jigsaw\n3 auger\n',
    '2: auger\n0: hacksaw\n1: jigsaw\n',
    '# our tools\nhacksaw\njigsaw\nauger\n',
    'hacksaw,jigsaw,auger\n',
  ])('reads %j', async (content) => {
    const space = await readSpace(prefix + saved(content));
    expect([space.kind, shown(space)]).toEqual(['flat', TOOLS]);
  });

  it('reads a workbook', async () => {
    const book = await workbook([['index', 'name'], ...TOOLS.map((name, i) => [i, name])]);
    expect(await readSpace(prefix + saved(book))).toEqual(flat(TOOLS));
  });

  it.each([
    ['nc: 4\nnames: [a, b, c]\n', /"nc" is 4/],
    ['names: [a, b\n', /not valid YAML/],
    ['cat\ndog\ncat\ndog\ncat\n', /labels of rows/],
  ])('refuses %j', async (content, message) => {
    await expect(readSpace(prefix + saved(content))).rejects.toThrow(message);
  });
});

it.each([
  [['1 star', '2 stars', '3 stars']],
  [['level 0', 'level 1', 'level 2']],
  [['violin, fiddle', 'cello, violoncello']],
  [['#', '<unk>', 'no', '007']],
  [['10', '2', '1']],
])('keeps the names %j whole', async (names) => {
  expect(await readSpace(`flat:${saved(names.join('\n'))}`)).toEqual(flat(names));
});

it.each(['<?xml version="1.0"?>\n<a>\n<b/>\n</a>\n', 'path: ./photos\nepochs: 3\n'])(
  'takes no classes from %j',
  async (content) => {
    await expect(readSpace(`flat:${saved(content)}`)).rejects.toThrow('not a list of classes');
  },
);

it('refuses columns of which none is plainly the classes', async () => {
  await expect(readSpace(`flat:${saved('pet,cat\npet,dog\n')}`)).rejects.toThrow('several columns');
});

it('keeps codes and numbers with gaps as ids, also in a stored model', async () => {
  const space = await readSpace(`flat:${saved('{"1": "saw", "2": "awl", "5": "axe"}')}`);
  const model = await calibrated(space, [5], [0, 0, 1]);
  const stored = Model.fromJSON(JSON.parse(JSON.stringify(model)));
  expect((await stored.predict({ scores: [0, 0, 1] })).nodes).toMatchObject([
    { id: '5', name: 'axe' },
  ]);
});

it('orders a hierarchy by the column that it knows', async () => {
  const classes = await bytesOf('index,mid,display_name\n0,/m/2,Dog\n1,/m/1,Cat\n');
  const byCode = await readSpace(await bytesOf('{"edges": [["pet", "/m/1"], ["pet", "/m/2"]]}'), {
    classes,
  });
  expect(byCode.leaves).toEqual(['/m/2', '/m/1']);
});

it('prefers names to numbers that the hierarchy gives to other classes', async () => {
  const tree = saved('{"edges": [[9, 1], [9, 2]], "names": {"1": "cat", "2": "dog"}}');
  expect((await readSpace(tree, { classes: saved('1 dog\n2 cat') })).leaves).toEqual(['2', '1']);
  await expect(readSpace(tree, { classes: saved('1 dog\n2 cta') })).rejects.toThrow('"cta"');
});

it('keys scores by the numbers of a list that counts from 1', async () => {
  const space = await readSpace(saved('{"saw": 1, "awl": 2, "axe": 3}'));
  const model = await calibrated(space, ['saw']);
  expect((await model.predict({ scores: { 1: 1 } })).nodes).toMatchObject([{ name: 'saw' }]);
});

describe('names', () => {
  const space = hierarchy({
    leaves: ['a', 'b', 'c', 'd', 'e', 'f'],
    edges: [['top', 'a']],
    names: {
      a: 'violin, fiddle',
      b: 'crane',
      c: 'crane',
      d: 'file, cabinet',
      e: 'cardigan',
      f: 'Cardigan, corgi',
    },
  });

  it('finds a class by any synonym', async () => {
    expect((await calibrated(space, ['violin', 'Fiddle'])).toJSON()).toEqual(
      (await calibrated(space, ['a'])).toJSON(),
    );
  });

  it.each([
    [space, 'crane', '"b", "c"', 'b'],
    [space, 'Cardigan', '"e", "f"', 'f'],
    [flat(['violin', 'crane #1', 'crane #2']), 'crane', '"crane #1", "crane #2"', 'crane #2'],
  ])(
    'says which classes a name fits, and takes an id among names (%#)',
    async (within, name, both, id) => {
      await expect(calibrated(within, ['violin', name])).rejects.toThrow(`could be ${both}`);
      await expect(calibrated(within, ['violin'], { [name]: 1 })).rejects.toThrow(
        `could be ${both}`,
      );
      await expect(calibrated(within, ['violin', id])).resolves.toBeDefined();
    },
  );

  it('does not take a column of file names for the class "file, cabinet"', async () => {
    const table = `file,a,b,c,d,e,f,label\n${'x.jpg,1,0,0,0,0,0,a\n'.repeat(30)}`;
    const model = await calibrate({
      space,
      epsilon: 0.2,
      threads: 1,
      rows: readRows(await bytesOf(table)),
    });
    expect((await model.predict({ scores: [1, 0, 0, 0, 0, 0] })).nodes).toMatchObject([
      { id: 'a' },
    ]);
  });
});

it.each([
  ['04-code-and-name-list', 'name-index.txt', 'hacksaw'],
  ['07-class-table-with-header', 'classes.csv', 'Hacksaw'],
  ['19-name-to-position-map', 'classes.json', 'auger'],
  ['20-repeated-class-names', 'repeated.txt', 'auger'],
])('solves the row of %s', (folder, list, name) => {
  const solve = `solve --space flat:${list} --scores row.jsonl --threshold 0.5`;
  expect(hedgeset(solve, { cwd: inCases(folder) }).stdout).toBe(`0: ${name} 90%\n`);
});
