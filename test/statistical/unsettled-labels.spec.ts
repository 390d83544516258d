import { calibrate, hierarchy } from '@hedgeset/public';
import { seededRandom, sum } from '@hedgeset/stats';
import { drawFrom } from '../support/examples';
import { range } from '../support/random-spaces';

// Each population is a few kinds of row with known shares, so a model's true miss rate is exact.

const space = hierarchy({
  leaves: ['cat', 'pug', 'collie'],
  edges: [
    ['dog', 'pug'],
    ['dog', 'collie'],
  ],
});
const TRIALS = 60;

/** For each calibration, the shares of the population that are answered and missed. */
async function trials(population, options, holds) {
  const random = seededRandom(5);
  const shares = population.map(({ share }) => share);
  const results = [];
  for (const seed of range(TRIALS)) {
    const rows = range(120).map(() => population[drawFrom(shares, random)]);
    const model = await calibrate({ space, rows, seed, threads: 1, ...options });
    const sets = await Promise.all(population.map((row) => model.predict(row)));
    const shareOf = (test) => sum(shares.filter((_, i) => test(sets[i], population[i].label)));
    results.push({
      answered: shareOf((set) => !set.abstained),
      missed: shareOf(
        (set, label) => !set.abstained && !set.nodes.some(({ id }) => holds(id, label)),
      ),
      size: sum(sets.map(({ size }, i) => size * shares[i])),
    });
  }
  return results;
}

it('keeps the promise over all answered rows, where some belong to no class', async () => {
  const population = [
    [0.9, 0.5, 0.02],
    [0.7, 0.1, 0.15],
    [0.5, 0.03, 0.2],
  ].flatMap(([top, inside, outside]) => {
    const scores = [top, (1 - top) / 2, (1 - top) / 2];
    return [
      { scores, label: 'cat', share: inside },
      { scores, label: 'oos', share: outside },
    ];
  });
  const options = { epsilon: 0.2, delta: 0.1, maxSize: 1, outsideLabels: 'miss' };
  const results = await trials(population, options, (id, label) => id === label);
  expect(results.filter(({ answered, missed }) => missed > 0.2 * answered).length).toBeLessThan(
    0.2 * TRIALS,
  );
  expect(sum(results.map(({ answered }) => answered)) / TRIALS).toBeGreaterThan(0.4);
});

it('keeps the promise where some labels are inner nodes', async () => {
  const population = range(20).flatMap((level) => {
    const top = 0.5 + level / 50;
    const scores = [0.8 * (1 - top), 0.2 * (1 - top), top];
    return [
      { scores, label: 'dog', share: top / 20 },
      { scores, label: 'cat', share: (1 - top) / 20 },
    ];
  });
  const holds = (id, label) =>
    label === 'cat' ? !['dog', 'pug', 'collie'].includes(id) : id !== 'cat';
  const results = await trials(population, { epsilon: 0.15, fit: 'none' }, holds);
  const rate = sum(results.map(({ missed }) => missed)) / TRIALS;
  expect(rate).toBeLessThan(0.16);
  expect(rate).toBeGreaterThan(0.1);
  expect(sum(results.map(({ size }) => size)) / TRIALS).toBeLessThan(2);
});
