import { calibrate, flat } from '@hedgeset/public';
import { seededRandom, sum } from '@hedgeset/stats';
import { pick, range } from '../support/random-spaces';
import { CLASSES, topKRows } from '../support/top-k-rows';

const mean = (values) => sum(values) / values.length;

describe('bands of difficulty', () => {
  // Four tied top scores. Half the time the truth is "b", whose score is uniform below 1 − top.
  const TOPS = [0.5, 0.7, 0.8, 0.9];
  const space = flat(['a', 'b', 'c']);
  const scoresOf = (top, second) => [top, second, 1 - top - second];
  const missRate = (top, price) => Math.min(1, price / (1 - top)) / 2;

  function calibrated(count, options, random) {
    const rows = range(count).map(() => {
      const top = pick(TOPS, random);
      return { scores: scoresOf(top, (1 - top) * random()), label: pick(['a', 'b'], random) };
    });
    return calibrate({ space, rows, conditional: 'difficulty', threads: 1, ...options });
  }

  function bandsOf(model) {
    const { cuts, thresholds } = model.toJSON().conditional;
    return thresholds.map((price, band) => {
      const tops = TOPS.filter((top) => cuts.filter((cut) => cut <= top).length === band);
      return { tops, price, rate: mean(tops.map((top) => missRate(top, price))) };
    });
  }

  it('all keep a PAC promise at once', async () => {
    const [trials, epsilon, delta] = [70, 0.2, 0.3];
    const random = seededRandom(0);
    const results = [];
    for (let trial = 0; trial < trials; trial++)
      results.push(bandsOf(await calibrated(600, { epsilon, delta }, random)));
    const failures = results.filter((bands) => bands.some(({ rate }) => rate > epsilon));
    expect(mean(results.map(({ length }) => length))).toBeGreaterThan(3);
    expect(failures.length).toBeLessThan(trials * delta + 2 * Math.sqrt(trials * delta * 0.7));
  });

  it('each keep a marginal promise on few rows, and waste little of it', async () => {
    const random = seededRandom(1);
    const results = [];
    for (let trial = 0; trial < 60; trial++)
      results.push(bandsOf(await calibrated(240, { epsilon: 0.2 }, random)));
    expect(mean(results.map(({ length }) => length))).toBeGreaterThan(1.9);
    for (const band of [0, -1]) {
      const rate = mean(results.map((bands) => bands.at(band).rate));
      expect(rate).toBeLessThan(0.212);
      expect(rate).toBeGreaterThan(0.175);
    }
  });

  it('answer a row on a cut by the threshold that it was calibrated for', async () => {
    const model = await calibrated(1000, { epsilon: 0.2 }, seededRandom(2));
    const holdsB = async (top, second) =>
      (await model.predict({ scores: scoresOf(top, second) })).nodes.some(
        ({ id }) => id === 'b' || id === '*',
      );
    expect(bandsOf(model).map(({ tops }) => tops)).toEqual(TOPS.map((top) => [top]));
    for (const { tops, price, rate } of bandsOf(model)) {
      expect(Math.abs(rate - 0.2)).toBeLessThan(0.08);
      expect(await holdsB(tops[0], price + 1e-9)).toBe(true);
      expect(await holdsB(tops[0], price - 1e-9)).toBe(false);
    }
  });

  it('rest on none of the rows that placed the cuts', async () => {
    const { conditional, fitRows } = (await calibrated(600, {}, seededRandom(3))).toJSON();
    expect(fitRows).toBeGreaterThan(0);
    expect(sum(conditional.rows)).toBe(600 - fitRows);
  });
});

it('fitted scores and a late start keep the promise on tied, sorted rows', async () => {
  const random = seededRandom(4);
  const population = topKRows(300, random);
  const coverages = [];
  for (const seed of range(10)) {
    const rows = range(600)
      .map(() => pick(population, random))
      .sort((a, b) => a.scores[0] - b.scores[0]);
    const model = await calibrate({ space: flat(CLASSES), rows, epsilon: 0.2, seed, threads: 1 });
    expect(model.toJSON().fitRows).toBeGreaterThan(0);
    coverages.push((await model.evaluate(population, { threads: 1 })).coverage);
  }
  expect(Math.abs(mean(coverages) - 0.805)).toBeLessThan(0.02);
});
