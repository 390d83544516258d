import { calibrate, estimateShift, readRows, simulateShift } from '@hedgeset/public';
import { priorFor } from '@hedgeset/label-shift';
import { argmax, sum } from '@hedgeset/stats';
import { dataFile, dataRows } from '../support/data';
import { range } from '../support/random-spaces';
import { DATA_SETS, FLAT_SETS, IMAGENET_CUT, realPool } from '../support/real-pools';
import { trial } from '../support/shift-trials';

const CATS = { kind: 'tweak-one', column: 3, share: 0.4 };
const LARGE = [27_000, 20_000];

/** By method: the worst miss rate over the trials, and the mean size over the first few. */
async function outcomes(pool, protocol, sizes, rates, methods, trials = 100) {
  const prior = priorFor(protocol, pool.classes.length);
  const steps = Object.fromEntries(methods.map((method) => [method, []]));
  for (const seed of range(trials)) {
    const stepFor = trial(pool, prior, sizes, seed);
    for (const method of methods) steps[method].push(await stepFor(method, rates));
  }
  const summary = (chosen) => ({
    worst: Math.max(...chosen.map((step) => pool.missRate(prior, step))),
    size: () => sum(chosen.slice(0, 20).map((step) => pool.meanSize(prior, step))) / 20,
  });
  return Object.fromEntries(methods.map((method) => [method, summary(steps[method])]));
}

function expectOnlyCorrectedSetsHold({ none, ...corrected }, epsilon) {
  expect(none.worst).toBeGreaterThan(epsilon);
  for (const method of ['region', 'ps-w', 'ps-c'])
    expect(corrected[method].worst).toBeLessThanOrEqual(epsilon);
}

it('takes accuracy on shifted CIFAR-10 from 70.7% to 98.5%', async () => {
  const target = await dataRows(
    'cifar10-shifted/target.scores.txt.gz',
    'cifar10-shifted/target.labels.txt.gz',
  );
  const rows = readRows(dataFile('cifar10-shifted/source.scores.txt.gz'), {
    labels: dataFile('cifar10-shifted/source.labels.txt.gz'),
  });
  const { adjusted } = await estimateShift({ rows, target, adjusted: true });
  const accuracy = (scores) =>
    target.filter(({ label }, i) => argmax(scores[i]) === Number(label)).length / target.length;
  expect(accuracy(target.map(({ scores }) => scores))).toBe(0.707);
  expect(accuracy(adjusted)).toBeGreaterThanOrEqual(0.985);
});

describe("Si et al.'s CIFAR-10 setting", () => {
  it.each([0.1, 0.05, 0.03])(
    'holds at epsilon %d, with region near the oracle',
    async (epsilon) => {
      const results = await outcomes(
        await realPool('cifar10', FLAT_SETS),
        CATS,
        LARGE,
        { epsilon, delta: 5e-4 },
        ['none', 'oracle', 'region', 'ps-w', 'ps-c'],
      );
      expectOnlyCorrectedSetsHold(results, epsilon);
      const oracle = results.oracle.size();
      expect(results.region.size() - oracle).toBeLessThanOrEqual(
        (results['ps-w'].size() - oracle) / 2,
      );
    },
  );

  it("halves ps-w's sets at 5,000 rows", async () => {
    const results = await outcomes(
      await realPool('cifar10', FLAT_SETS),
      CATS,
      [5000, 5000],
      { epsilon: 0.05, delta: 0.01 },
      ['region', 'ps-w'],
    );
    expect(results.region.worst).toBeLessThanOrEqual(0.05);
    expect(results.region.size()).toBeLessThanOrEqual(results['ps-w'].size() / 2);
  });

  it('holds with the default correction of the scores', async () => {
    const { space, rows } = await DATA_SETS.cifar10();
    const draw = async (share, count, seed) =>
      (await simulateShift({ space, rows, protocol: { ...CATS, share }, count, seed })).rows;
    const [cats, others] = [true, false].map((isCat) =>
      rows.filter(({ label }) => (label === 3) === isCat),
    );
    for (const seed of range(10)) {
      const [source, target] = [
        await draw(0.1, LARGE[0], seed),
        await draw(0.4, LARGE[1], 100 + seed),
      ];
      const model = await calibrate({
        space,
        rows: source,
        target,
        epsilon: 0.05,
        delta: 5e-4,
        allowEmpty: true,
        seed,
      });
      const coverage = async (part) =>
        (await model.evaluate(part, { labelKind: 'position' })).coverage;
      expect(model.toJSON().fitRows).toBe(2700);
      expect(0.4 * (await coverage(cats)) + 0.6 * (await coverage(others))).toBeGreaterThanOrEqual(
        0.95,
      );
    }
  });
});

it.each([
  ['cifar10Tree', 'price', 2, undefined, 3, 0.03],
  ['cifar10Tree', 'mass', 2, undefined, 3, 0.03],
  ['cifar100', 'price', 4, 'depth:1', 'people', 0.1],
  ['imagenet', 'price', 4, IMAGENET_CUT, 3, 0.1],
])(
  'holds for structured sets on %s with the %s rule',
  async (name, rule, maxNodes, cut, group, epsilon) => {
    const pool = await realPool(name, { rule, maxNodes, allowEmpty: false }, cut);
    const protocol = {
      ...CATS,
      column: typeof group === 'string' ? pool.classes.indexOf(group) : group,
    };
    const { none, ...corrected } = await outcomes(
      pool,
      protocol,
      LARGE,
      { epsilon, delta: 0.01 },
      ['none', 'region', 'ps-w', 'ps-c'],
      30,
    );
    for (const { worst } of Object.values(corrected))
      expect(worst).toBeLessThanOrEqual(Math.min(epsilon, none.worst));
  },
);
