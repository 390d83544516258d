import { calibrate, compare, flat, hierarchy, Model, solve } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import { TIE_MARGIN } from '@hedgeset/walk';
import { labelledRows, PETS } from '../../../test/support/examples';

const space = flat(['a', 'b', 'c']);
const idsOf = (set) => set.nodes.map(({ id }) => id).join('');
const setsOf = async (model, ...rows) =>
  Promise.all(
    rows.map(async (row) => idsOf(await model.predict(Array.isArray(row) ? { scores: row } : row))),
  );
const reopened = (model) => Model.fromJSON(JSON.parse(JSON.stringify(model)));

describe('cases worked on paper', () => {
  // With 4 rows and epsilon 0.4, one miss is allowed: the threshold is the third smallest score.
  const rows = [
    { scores: [0.7, 0.2, 0.1], label: 'a' },
    { scores: [0.5, 0.4, 0.1], label: 'b' },
    { scores: [0.5, 0.3, 0.2], label: 'b' },
    { scores: [0.6, 0.3, 0.1], label: 'c' },
  ];
  const modelFor = async (options) =>
    reopened(await calibrate({ space, rows, epsilon: 0.4, ...options }));

  it('LAC keeps the classes with p ≥ 0.3: the scores are 0.3, 0.6, 0.7 and 0.9', async () => {
    expect(
      await setsOf(
        await modelFor({ method: 'lac' }),
        [0.4, 0.3, 0.3],
        [0.42, 0.29, 0.29],
        [0.1, 0.4, 0.5],
      ),
    ).toEqual(['abc', 'a', 'cb']);
  });

  it('APS keeps a running mass of up to 0.9: the scores are 0.7, 0.9, 0.8 and 1', async () => {
    expect(
      await setsOf(
        await modelFor({ method: 'aps' }),
        [0.6, 0.3, 0.1],
        [0.6, 0.31, 0.09],
        [0.95, 0.03, 0.02],
      ),
    ).toEqual(['ab', 'a', 'a']);
  });

  it('RAPS adds 0.5 for each rank past the second: the scores are 0.7, 0.9, 0.8 and 1.5', async () => {
    const model = await modelFor({ method: 'raps', penalty: 0.5, freeRanks: 2, epsilon: 0.2 });
    expect(model.threshold).toBeCloseTo(1.5 * (1 + TIE_MARGIN), 6);
    // With no free rank, they are 1.2, 1.9, 1.8 and 2.5.
    expect((await modelFor({ method: 'raps', penalty: 0.5, freeRanks: 0 })).threshold).toBeCloseTo(
      1.9 * (1 + TIE_MARGIN),
      6,
    );
  });

  it('SAPS scores a second place as the top probability plus up to one penalty', async () => {
    // The scores are under 0.7, twice in (0.5, 5.5), and over 5.6.
    const model = await modelFor({ method: 'saps', penalty: 5 });
    expect(model.threshold).toBeGreaterThan(0.5);
    expect(model.threshold).toBeLessThan(5.5);
    expect(
      (await modelFor({ method: 'saps', penalty: 0, epsilon: 0.2 })).threshold,
    ).toBeGreaterThanOrEqual(0.6);
  });

  it('top-k keeps two classes: the ranks are 1, 2, 2 and 3', async () => {
    expect(await setsOf(await modelFor({ method: 'top-k' }), [0.98, 0.005, 0.015])).toEqual(['ac']);
  });

  it('gives p-values of (1 + scores at least as large) / 5', async () => {
    const { pValues } = await (
      await modelFor({ pValues: true })
    ).predict({ scores: [0.65, 0.3, 0.05] });
    expect(pValues).toEqual([4 / 5, 3 / 5, 1 / 5]);
  });

  it('gives each class its own threshold, and keeps a class that has too few rows', async () => {
    // Only b has the 2 rows that epsilon 0.4 needs; its lower probability is 0.3.
    const model = await modelFor({ conditional: 'class' });
    expect(await setsOf(model, [0.7, 0.3, 0], [0.71, 0.29, 0])).toEqual(['abc', 'ac']);
    expect(model.warnings.join()).toMatch(/will be in every set/);
  });

  it('gives each group its own threshold, and refuses a group it has not seen', async () => {
    const grouped = rows.map((row, i) => ({ ...row, group: i < 2 ? 'easy' : 'hard' }));
    const model = await modelFor({ rows: grouped, conditional: 'group', method: 'lac' });
    const scores = [0.5, 0.35, 0.15];
    expect(await setsOf(model, { scores, group: 'easy' }, { scores, group: 'hard' })).toEqual([
      'a',
      'abc',
    ]);
    await expect(model.predict({ scores, group: 'new' })).rejects.toThrow(/only "easy"/);
    await expect(model.predict({ scores })).rejects.toThrow(/no "group"/);
  });
});

describe('the structured baselines', () => {
  const pets = hierarchy(PETS);
  const scores = [0.06, 0.45, 0.1, 0.01, 0.38];
  async function at(method, threshold, maxNodes) {
    const { value } = await solve({
      space: pets,
      rows: [{ scores }],
      method,
      threshold,
      maxNodes,
    }).next();
    return value.nodes.map(({ id }) => id).sort();
  }

  it('climbs from the best leaf', async () => {
    expect(await Promise.all([0.4, 0.5, 0.56].map((tau) => at('climb', tau)))).toEqual([
      ['pug'],
      ['dog'],
      [expect.stringMatching(/pet|canine/)],
    ]);
  });

  it.each(['nested', 'nested-greedy'])('%s gives the chain found by hand', async (method) => {
    expect(await at(method, 0.8, 2)).toEqual(['pug', 'wig']);
    expect(await at(method, 0.9, 2)).toEqual(['dog', 'wig']);
    expect(await at(method, 0.95, 2)).toEqual(['pet', 'wig']);
  });
});

describe('randomised answers', () => {
  const rows = labelledRows(3, 300, seededRandom(1));
  const answers = async (seed, test) =>
    setsOf(reopened(await calibrate({ space, rows, method: 'randomised-aps', seed })), ...test);

  it('depend on the seed and the row, and not on the order', async () => {
    const first = await answers(1, rows);
    expect((await answers(1, rows.toReversed())).reverse()).toEqual(first);
    expect(await answers(2, rows)).not.toEqual(first);
  });
});

describe('evaluation', () => {
  const pets = hierarchy(PETS);
  const [rows, test] = [1, 2].map((seed) => labelledRows(5, 1000, seededRandom(seed)));

  it('slices the rows as a count over the answers does', async () => {
    const model = await calibrate({ space: pets, rows, maxNodes: 2 });
    const report = await model.evaluate(test);
    const sizes = await Promise.all(test.map(async (row) => (await model.predict(row)).size));
    const share = (size) => sizes.filter((each) => each === size).length / sizes.length;
    expect([report.singletonShare, report.anythingShare]).toEqual([share(1), share(5)]);
    for (const { size, rows: count } of report.sizeDistribution)
      expect(count / 1000).toBe(share(size));
    for (const [column, id] of PETS.leaves.entries()) {
      const { coverage, rows: count } = await model.evaluate(
        test.filter(({ label }) => label === column),
      );
      expect(report.byClass.find((slice) => slice.id === id)).toMatchObject({
        coverage,
        rows: count,
      });
    }
    expect(report.bySubtree.find(({ id }) => id === 'dog').rows).toBe(
      test.filter(({ label }) => label === 1 || label === 2).length,
    );
    expect(report.verdict.isShort).toBe(false);
  });

  it('calls a real shortfall more than chance', async () => {
    const model = await calibrate({ space: pets, rows });
    const { verdict } = await model.evaluate(
      test.map((row, i) => (i % 5 ? row : { ...row, label: 0 })),
    );
    expect(verdict).toMatchObject({
      isShort: true,
      statement: expect.stringMatching(/more than chance/),
    });
  });

  it('compares settings as separate calibrations would', async () => {
    const { results, advice } = await compare({
      space: pets,
      rows: [...rows, ...test],
      epsilons: [0.1, 0.2],
      maxNodes: [1, 2],
    });
    expect(results).toHaveLength(8);
    expect(advice).toMatch(/fresh rows/);
    for (const { rule, maxNodes, epsilon, coverage, meanSize } of results) {
      const alone = await (
        await calibrate({ space: pets, rows, rule, maxNodes, epsilon })
      ).evaluate(test);
      expect(Math.abs(coverage - alone.coverage)).toBeLessThan(0.04);
      expect(Math.abs(meanSize / alone.meanSize - 1)).toBeLessThan(0.1);
    }
  });
});
