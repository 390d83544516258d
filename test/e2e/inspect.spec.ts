import { scratch } from '../support/binary';
import { PETS } from '../support/examples';
import { SAVED_FORMS } from '../support/saved-forms';

const work = scratch();
afterAll(work.remove);

it('says how a table is read', () => {
  work.write(
    'table.csv',
    `Run 7\n${SAVED_FORMS['id and extra columns'][0].replace(',loss', ',note').replaceAll('d",0.25,', 'd",fine,')}`,
  );
  expect(work.json('inspect table.csv')).toMatchObject({
    kind: 'rows',
    rows: 40,
    notes: {
      'Title rows skipped': '1',
      'Label column': '"label"',
      'Score columns': '"cat", "café", "sea lion"',
      'Ignored columns': '"text", "note", "predicted"',
    },
  });
});

it.each([
  ['rows', () => SAVED_FORMS.Parquet[0]],
  ['rows', () => SAVED_FORMS['.xlsx'][0]],
  ['labels', () => SAVED_FORMS.float16[1].labels],
  ['space', () => JSON.stringify(PETS)],
  ['space', () => 'parent,child\npet,cat\npet,dog\n'],
  ['space', () => 'Pets > Cat\nPets > Dog\n'],
  ['model', () => work.run('calibrate --scores - --out -', { input: SAVED_FORMS.CSV[0] }).stdout],
])('tells %s from standard input', async (kind, content) => {
  expect(work.json('inspect -', { input: await content() }).kind).toBe(kind);
});

it("prints a hierarchy's shape and tree", () => {
  work.write('pets.json', PETS);
  expect(work.json('space pets.json')).toMatchObject({
    classes: 5,
    nodes: 9,
    edges: 8,
    roots: 2,
    depth: 3,
    nodesWithSeveralParents: 1,
  });
  expect(work.run('space pets.json').stdout).toContain(
    [
      'animal (4)',
      '├─ pet (3)',
      '│  ├─ dog (2)',
      '│  │  ├─ pug',
      '│  │  └─ collie',
      '│  └─ cat',
      '└─ canine (3)',
      '   ├─ dog (2, as above)',
      '   └─ grey wolf',
      'wig',
    ].join('\n'),
  );
});

it('writes CSV in which text stays text', () => {
  const input = JSON.stringify({ id: '@SUM(A1)', scores: { '=1+1': 0.9, b: 0.1 } });
  expect(work.run('solve --scores - --threshold 0.5 --csv', { input }).stdout).toBe(
    `\uFEFFid,set,size,mass\n"'@SUM(A1)","'=1+1 90%",1,0.9\n`,
  );
});
