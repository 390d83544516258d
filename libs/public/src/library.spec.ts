import { seededRandom } from '@hedgeset/stats';
import { collect } from '../../../test/support/data';
import { labelledRows, PETS } from '../../../test/support/examples';
import { range } from '../../../test/support/random-spaces';
import { calibrate, describeSet, digits, flat, hierarchy, Model, solve, years } from '.';

const space = hierarchy(PETS);
const rows = labelledRows(5, 300, seededRandom(1));
const solveOne = async (scores, options) =>
  (await collect(solve({ rows: [{ scores }], ...options })))[0];
const idsOf = (set) => set.nodes.map(({ id }) => id);

describe('a set', () => {
  it('uses the fewest nodes, and counts a class under two of them once', async () => {
    const set = await solveOne([0.3, 0.2, 0.2, 0.3, 0], {
      space,
      rule: 'mass',
      threshold: 1,
      maxNodes: 2,
    });
    expect(set).toEqual({
      id: 0,
      size: 4,
      mass: 1,
      nodes: [{ id: 'animal', name: 'animal', size: 4, mass: 1 }],
    });
    const edges = [
      ['ab', 'a'],
      ['ab', 'b'],
      ['ab', 'x'],
      ['cd', 'c'],
      ['cd', 'd'],
      ['cd', 'x'],
    ];
    const shared = hierarchy({ leaves: ['a', 'b', 'x', 'c', 'd', 'other'], edges });
    const overlapping = await solveOne([0.3, 0.2, 0.2, 0.15, 0.15, 0], {
      space: shared,
      threshold: 0.1,
      maxNodes: 2,
    });
    expect(overlapping).toMatchObject({ size: 5, mass: 1 });
    expect(describeSet(overlapping)).toBe('ab (3 classes) 70%, cd (3 classes) 50%');
  });

  it('reaches 0.9 with 0.7 and 0.2', async () => {
    expect((await solveOne([0.7, 0.2, 0.1], { rule: 'mass', threshold: 0.9 })).size).toBe(2);
  });

  it('is empty only where that is allowed', async () => {
    expect(idsOf(await solveOne([0.4, 0.6], { threshold: 0.9 }))).toEqual(['1']);
    expect(idsOf(await solveOne([0.4, 0.6], { threshold: 0.9, allowEmpty: true }))).toEqual([]);
  });

  it('can hold an inner class with or without the classes below it', async () => {
    const dogs = hierarchy({ leaves: ['dog', 'pug', 'cat'], edges: [['dog', 'pug']] });
    expect(describeSet(await solveOne([0.5, 0.5, 0], { space: dogs, threshold: 0.1 }))).toBe(
      'dog (2 classes) 100%',
    );
    expect(describeSet(await solveOne([1, 0, 0], { space: dogs, threshold: 0.1 }))).toBe(
      'dog (itself) 100%',
    );
  });

  it('shows years and digits as ranges', async () => {
    const scores = { 1979: 0.3, 1997: 0.2, 1999: 0.2, 2001: 0.29 };
    const set = await solveOne(scores, { space: years(1970, 2020), threshold: 0.01, maxNodes: 2 });
    expect(describeSet(set)).toBe('1979, 1997–2001');
    const sure = (digit) => range(10).map((other) => Number(other === digit));
    const number = await solveOne([sure(0), sure(4), Array(10).fill(0.1)], {
      space: digits(3),
      threshold: 0.01,
    });
    expect(number.nodes).toEqual([{ id: '04?', name: '04?', from: 40, to: 49, size: 10, mass: 1 }]);
  });

  it('spreads what top-k scores leave over the other classes', async () => {
    const options = { space, rule: 'mass', threshold: 0.85, maxNodes: 3 };
    expect(await solveOne({ cat: 0.6, wig: 0.1 }, options)).toEqual(
      await solveOne([0.6, 0.1, 0.1, 0.1, 0.1], options),
    );
  });

  it('is the same for probabilities, logits and log-probabilities', async () => {
    const scores = [0.5, 0.3, 0.15, 0.05, 0];
    for (const [scoreType, offset] of [
      ['logits', 7],
      ['logprobs', 0],
    ]) {
      const set = await solveOne(
        scores.map((p) => Math.log(p) + offset),
        { space, scoreType, threshold: 0.2 },
      );
      expect([idsOf(set), set.mass]).toEqual([['cat', 'pug'], expect.closeTo(0.8, 12)]);
    }
  });

  it('reaches its mass when the hierarchy is far from a tree', async () => {
    const leaves = range(18).map(String);
    const edges = leaves.flatMap((a) =>
      leaves
        .filter((b) => a < b)
        .flatMap((b) => [
          [`${a}+${b}`, a],
          [`${a}+${b}`, b],
        ]),
    );
    const scores = { 3: 0.3, 7: 0.3, 11: 0.2, 12: 0.19 };
    const set = await solveOne(scores, {
      space: hierarchy({ leaves, edges }),
      rule: 'mass',
      threshold: 0.9,
      maxNodes: 2,
    });
    expect([set.size, set.nodes.length, set.mass]).toEqual([4, 2, 0.99]);
  });
});

describe('calibration', () => {
  it.each([0.05, 0.1, 0.3])(
    'is split conformal prediction on a flat space, at epsilon %d',
    async (epsilon) => {
      const random = seededRandom(3);
      // Votes out of 20 give many ties, at the threshold too.
      const votes = (row) => {
        const counts = Array.from(row.scores, (p) => Math.floor(20 * p));
        counts[0] += 20 - counts.reduce((sum, count) => sum + count);
        return { ...row, scores: counts.map((count) => count / 20) };
      };
      for (const make of [(row) => row, votes]) {
        const [calibration, test] = [199, 300].map((count) =>
          labelledRows(6, count, random).map(make),
        );
        const model = await calibrate({ rows: calibration, epsilon, allowEmpty: true });
        const cut = calibration.map(({ scores, label }) => scores[label]).sort((a, b) => a - b)[
          Math.round(200 * epsilon) - 1
        ];
        for (const row of [...calibration, ...test]) {
          const ids = idsOf(await model.predict(row));
          expect(ids[0] === '*' ? range(6) : ids.map(Number).sort()).toEqual(
            range(6).filter((c) => row.scores[c] >= cut),
          );
        }
      }
    },
  );

  it.each(['price', 'mass'])(
    'covers its own rows as it counted them, after a trip through JSON (%s)',
    async (rule) => {
      const model = await calibrate({ space, rows, rule, maxNodes: 2, fit: 'none' });
      const reopened = Model.fromJSON(JSON.parse(JSON.stringify(model)));
      expect((await reopened.evaluate(rows)).coverage).toBe(271 / 300);
      const coverageFurtherBy = async (share) => {
        const { threshold } = model;
        const move = share * Math.min(threshold, 1 - threshold) * (rule === 'price' ? 1 : -1);
        const moved = Model.fromJSON({ ...model.toJSON(), threshold: threshold + move });
        return (await moved.evaluate(rows)).coverage;
      };
      expect(await coverageFurtherBy(3.9e-6)).toBe(271 / 300);
      expect(await coverageFurtherBy(4.1e-6)).toBe(270 / 300);
    },
  );

  it.each(['price', 'mass'])('finds the same threshold on HiGHS (%s)', async (rule) => {
    const options = { space, rows: rows.slice(0, 19), rule, maxNodes: 2, epsilon: 0.2, threads: 1 };
    const model = await calibrate({ ...options, solver: 'highs' });
    expect(model.threshold).toBe((await calibrate(options)).threshold);
    expect(model.toJSON().solver).toBe('highs');
  });

  it('gives the same model and sets on any number of threads', async () => {
    const [one, three] = await Promise.all(
      [1, 3].map((threads) => calibrate({ space, rows, threads })),
    );
    expect(three.toJSON()).toEqual(one.toJSON());
    expect(await collect(one.predictAll(rows, { threads: 2 }))).toEqual(
      await collect(one.predictAll(rows, { threads: 1 })),
    );
  });

  it.each(['price', 'mass'])(
    'falls back on "anything" when true labels score 0 (%s)',
    async (rule) => {
      const model = await calibrate({
        space,
        rule,
        rows: Array(20).fill({ scores: [1, 0, 0, 0, 0], label: 'wig' }),
      });
      const reopened = Model.fromJSON(JSON.parse(JSON.stringify(model)));
      expect(describeSet(await reopened.predict({ scores: [1, 0, 0, 0, 0] }))).toBe(
        'anything (5 classes) 100%',
      );
      expect(model.warnings).toEqual([
        expect.stringContaining('not fitted'),
        expect.stringContaining('out of step'),
        expect.stringContaining('Every set is "anything"'),
      ]);
    },
  );

  it('counts a row as covered if any of its labels is', async () => {
    const model = await calibrate({ space, rows });
    const scores = [1, 0, 0, 0, 0];
    expect(
      (
        await model.evaluate([
          { scores, label: ['wig', 'cat'] },
          { scores, label: ['wig', 'pug'] },
        ])
      ).coverage,
    ).toBe(0.5);
  });
});

describe('labels', () => {
  const thresholdWith = async (relabel, options = {}) =>
    (
      await calibrate({
        space,
        rows: rows.map((row) => ({ ...row, label: relabel(row.label) })),
        ...options,
      })
    ).threshold;

  it.each([
    ['ids', (column) => PETS.leaves[column]],
    ['names', (column) => PETS.names[PETS.leaves[column]] ?? PETS.leaves[column]],
    ['decimals', (column) => `${column}.0`],
    ['positions from 1', (column) => column + 1],
    ['one-hot lists', (column) => range(5).map((other) => Number(other === column))],
  ])('may be %s', async (_form, relabel) => {
    expect(await thresholdWith(relabel)).toBe(await thresholdWith((column) => column));
  });

  it('are refused when ids and positions disagree, until an option settles it', async () => {
    const scrambled = { space: flat([4, 3, 2, 1, 0]) };
    await expect(thresholdWith((column) => column, scrambled)).rejects.toThrow(
      /--label-kind id, and .* --label-kind position/,
    );
    expect(await thresholdWith((column) => 4 - column, { ...scrambled, labelKind: 'id' })).toBe(
      await thresholdWith((column) => column, { ...scrambled, labelKind: 'position' }),
    );
  });

  it('are read one way for the whole file, however late it shows', async () => {
    const numbered = { space: flat([1, 2, 3, 4, 5]) };
    const sorted = rows.toSorted((a, b) => b.label - a.label);
    expect((await calibrate({ ...numbered, rows: sorted })).threshold).toBe(
      (await calibrate({ rows })).threshold,
    );
  });

  it('are refused when they never use 0 and the scores say that they count from 1', async () => {
    const from1 = rows
      .filter(({ label }) => label < 4)
      .map((row) => ({ ...row, label: row.label + 1 }));
    await expect(calibrate({ space, rows: from1 })).rejects.toThrow('--label-kind position-from-1');
  });

  it.each(['unseen', 1])(
    'add no class and name no position where rows list only their best classes (%j)',
    async (label) => {
      const best = [
        { scores: { b: 0.7, a: 0.2 }, label: 'a' },
        { scores: { c: 0.7, b: 0.2 }, label },
      ];
      await expect(calibrate({ rows: best, epsilon: 0.5 })).rejects.toThrow('--classes');
    },
  );

  it('need not include every class', async () => {
    const common = rows.filter(({ label }) => label === 1 || label === 2);
    const named = common.map((row) => ({ ...row, label: PETS.leaves[row.label] }));
    expect((await calibrate({ space, rows: common })).threshold).toBe(
      (await calibrate({ space, rows: named })).threshold,
    );
  });
});

it.each(['threshold', 'rule', 'maxNodes', 'space', 'allowEmpty', 'guarantee'])(
  'refuses a model without its %s',
  async (field) => {
    const file = { ...(await calibrate({ space, rows })).toJSON(), [field]: undefined };
    expect(() => Model.fromJSON(file)).toThrow(`it has no "${field}"`);
  },
);

describe('a few labels to evaluate', () => {
  const sure = (column) => range(3).map((k) => (k === column ? 0.98 : 0.01));
  const modelFor = async (classes, labels) => {
    const rows = range(30).map((i) => ({ scores: sure(i % 3), label: labels[i % 3] }));
    return Model.fromJSON((await calibrate({ space: flat(classes), rows })).toJSON());
  };

  it.each([
    [
      ['a', 'b', 'c'],
      [1, 2, 3],
    ],
    [
      ['1', '2', '3'],
      [1, 2, 3],
    ],
    [
      ['1', '2', '3'],
      [0, 1, 2],
    ],
  ])('are read as at calibration: the classes %j labelled %j', async (classes, labels) => {
    const model = await modelFor(classes, labels);
    expect((await model.evaluate([{ scores: sure(1), label: labels[1] }])).coverage).toBe(1);
  });

  it('count from 1 only if those did, or if told to', async () => {
    const model = await modelFor(['a', 'b', 'c'], [0, 1, 2]);
    const last = [{ scores: sure(2), label: 3 }];
    await expect(model.evaluate(last)).rejects.toThrow('--label-kind position-from-1');
    expect((await model.evaluate(last, { labelKind: 'position-from-1' })).coverage).toBe(1);
  });
});

it('refuses probabilities that are read as logits, but takes their logarithms', async () => {
  const logged = rows.map((row) => ({ ...row, scores: row.scores.map(Math.log) }));
  const model = await calibrate({ rows: logged, scoreType: 'logits' });
  await expect(collect(model.predictAll(rows))).rejects.toThrow('like probabilities');
  await expect(calibrate({ rows, scoreType: 'logits' })).rejects.toThrow('like probabilities');
});

it.each([
  ['alpha', 'epsilon'],
  ['detla', 'delta'],
  ['max_nodes', 'maxNodes'],
  ['removeNodes', 'removeInnerNodes'],
])('refuses the option %s, and names %s', async (name, meant) => {
  await expect(calibrate({ rows, [name]: 1 })).rejects.toThrow(meant);
});
