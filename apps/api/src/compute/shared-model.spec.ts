import { calibrate, hierarchy, Model } from '@hedgeset/public';
import { parseModel } from './shared-model';

const edges = [
  ['pet', 'cat'],
  ['pet', 'dog'],
  ['all', 'pet'],
  ['all', 'wig'],
];
const rows = Array.from({ length: 60 }, (_, i) => ({
  scores: [0.5 - i / 200, 0.3, 0.2 + i / 200],
  label: ['cat', 'cat', 'dog', 'cat', 'wig'][i % 5],
}));
const fileFor = async (leaves, options) =>
  JSON.stringify(await calibrate({ space: hierarchy({ leaves, edges }), rows, ...options }));

test('models over one hierarchy share it, and still give their own sets when they take turns', async () => {
  const files = await Promise.all(
    [{ epsilon: 0.3 }, { epsilon: 0.5 }, { epsilon: 0.3, rule: 'mass' }].map((options) =>
      fileFor(['cat', 'dog', 'wig'], options),
    ),
  );
  const shared = files.map(parseModel);
  const apart = files.map((file) => Model.fromJSON(JSON.parse(file)));
  expect(new Set(shared.map(({ space }) => space)).size).toBe(1);
  const setsOf = (models) =>
    Promise.all(
      rows.flatMap((_, i) => models.map((model, k) => model.predict(rows[(i + k) % 60]))),
    );
  expect(await setsOf(shared)).toEqual(await setsOf(apart));
});

test('a hierarchy with its columns in another order is not taken for the same', async () => {
  const first = parseModel(await fileFor(['cat', 'dog', 'wig'], {}));
  const second = parseModel(await fileFor(['dog', 'cat', 'wig'], {}));
  expect([first, second].map(({ space }) => space.leaves[0])).toEqual(['cat', 'dog']);
});
