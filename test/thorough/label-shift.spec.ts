import { flat, hierarchy } from '@hedgeset/public';
import { Grouping } from '@hedgeset/kinds';
import { seededRandom, sum, uniform } from '@hedgeset/stats';
import { PETS } from '../support/examples';
import { range } from '../support/random-spaces';
import { poolOf, trial } from '../support/shift-trials';
import { gaussianRows } from '../support/shifted-rows';

const examples = gaussianRows(uniform(5), 5000, seededRandom(0)).map(({ scores, label }) => ({
  scores: { kind: 'dense', values: scores },
  truth: [label],
}));
const prior = Float64Array.of(0.6, 0.1, 0.1, 0.1, 0.1);
const epsilon = 0.1;

describe.each([
  ['flat sets', flat(range(5)), { rule: 'price', maxNodes: Infinity, allowEmpty: true }],
  ['structured sets', hierarchy(PETS), { rule: 'price', maxNodes: 2, allowEmpty: true }],
  ['readable sets', hierarchy(PETS), { rule: 'readable', maxNodes: 2, allowEmpty: false }],
])('%s after the hardest class becomes common', (_name, space, options) => {
  const pool = poolOf(space, options, examples, new Grouping(space));
  const trials = range(40).map((seed) => trial(pool, prior, [4000, 4000], seed));
  const missRates = async (method, delta, intervals) => {
    const rates = [];
    for (const stepFor of trials)
      rates.push(pool.missRate(prior, await stepFor(method, { epsilon, delta }, intervals)));
    return rates;
  };

  it('break the bound if nothing is corrected', async () => {
    expect(Math.min(...(await missRates('none', 0.05)))).toBeGreaterThan(epsilon);
  });

  it.each([
    ['region', 'lp'],
    ['region', 'elimination'],
    ['ps-w', 'lp'],
    ['ps-w', 'elimination'],
    ['ps-c', 'lp'],
  ])('keep it under %s with %s, without giving up', async (method, intervals) => {
    const rates = await missRates(method, 0.05, intervals);
    expect(Math.max(...rates)).toBeLessThanOrEqual(epsilon);
    expect(Math.min(...rates)).toBeGreaterThan(epsilon / 10);
  });

  it('keep it on average under robust-wcp, and come near it under the point methods', async () => {
    const mean = async (...args) => sum(await missRates(...args)) / trials.length;
    expect(await mean('robust-wcp')).toBeLessThan(epsilon);
    expect(await mean('robust-wcp')).toBeGreaterThan(epsilon / 2);
    expect(await mean('wcp')).toBeCloseTo(epsilon, 2);
    expect(await mean('ps-r', 0.5)).toBeCloseTo(epsilon, 2);
  });
});
