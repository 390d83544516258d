import { placeFiles } from './file-roles';

const npy = (shape) =>
  `\x93NUMPY\x01\0v\0{'descr': '<f4', 'fortran_order': False, 'shape': ${shape}, }`;

it.each([
  {
    scores: ['a.csv', 'cat,dog\n0.2,0.8\n'],
    labels: ['b.txt', 'cat\ncat\n'],
    space: ['c.json', '{"edges": []}'],
  },
  {
    scores: ['a.npy', npy('(9, 2)')],
    labels: ['b.npy', npy('(9,)')],
    space: ['c.csv', 'pet,cat\npet,dog\n'],
  },
  {
    scores: ['p.npy', npy('(9, 2)')],
    classes: ['labels.txt', 'cat\ndog\n'],
    labels: ['b.json', '[0, 1, 1]'],
  },
  {
    scores: ['target.jsonl', '{"samples": ["cat"], "label": "cat"}\n'],
    space: ['c.txt', 'pet\n  cat\n  dog\n'],
  },
  {
    scores: ['a.parquet', 'PAR1\0'],
    space: ['taxonomy.xlsx', 'PK\0'],
    labels: ['y_true.npz', 'PK\0'],
  },
  { space: ['pets.json', '{"pet": ["cat", "dog"]}'], classes: ['names.json', '["cat", "dog"]'] },
])('places %j in any order', async (wanted) => {
  const files = Object.values(wanted).map(([name, text]) => new File([text], name));
  for (const order of [files, files.toReversed()]) {
    const { placed } = await placeFiles(order);
    expect(Object.keys(wanted).map((role) => placed[role]?.name)).toEqual(
      files.map(({ name }) => name),
    );
  }
});

it('leaves a second file of scores unplaced, and does not take it for labels', async () => {
  const files = ['a.csv', 'b.csv'].map((name) => new File(['0.2,0.8\n'], name));
  expect(await placeFiles(files)).toEqual({ placed: { scores: files[0] }, unplaced: [files[1]] });
});
