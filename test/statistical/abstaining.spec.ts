import { furthestSelectiveStep } from '@hedgeset/walk';
import { calibrate, flat } from '@hedgeset/public';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { drawFrom } from '../support/examples';
import { range } from '../support/random-spaces';

// A population is a few tied levels of confidence, surest first, so its true miss rates are known.

const levelsOf = (shares, rates) => shares.map((share, i) => ({ share, rate: rates[i] }));
const shareOf = (levels) => sum(levels.map(({ share }) => share));
const rateOf = (levels) => sum(levels.map(({ share, rate }) => share * rate)) / shareOf(levels);
const mostFailures = (trials, delta) =>
  trials * delta + 2.5 * Math.sqrt(trials * delta * (1 - delta));

/** Sorted with the covered rows first, which fools a test that sees part of a tie. */
function draw(levels, count, random) {
  const shares = levels.map(({ share }) => share);
  return range(count)
    .map(() => drawFrom(shares, random))
    .map((level) => ({ level, isMissed: random() < levels[level].rate }))
    .sort((a, b) => a.isMissed - b.isMissed);
}

describe('the walk over confidences', () => {
  const rates = { epsilon: 0.3, delta: 0.2 };
  const TRIALS = 1000;
  const evenly = (count) => range(count).map(() => 1 / count);
  const answeredIn = (levels, rows, starts) => {
    const random = seededRandom(0);
    return range(TRIALS).map(() => {
      const bids = draw(levels, rows, random).map((row) => ({ ...row, step: row.level + 1 }));
      return levels.slice(0, furthestSelectiveStep(bids, starts, rates));
    });
  };

  it.each([
    ['just too high at every start', [0.06, 0.2, 0.74], [0.301, 0.301, 0.301], 400, [1, 2, 3]],
    ['too high on few rows', [0.3, 0.3, 0.4], [0.31, 0.31, 0.31], 15, [1, 2, 3]],
    ['spoilt by one large tie', [0.4, 0.6], [0.02, 0.55], 100, [1]],
    ['not monotone', [0.2, 0.3, 0.3, 0.2], [0.4, 0.05, 0.55, 0.3], 100, [1, 2, 4]],
    ['rising slowly', evenly(50), range(50).map((i) => 0.2 + i / 200), 150, [5, 15, 30]],
  ])('keeps its promise where the rate is %s', (_, shares, missRates, rows, starts) => {
    const failures = answeredIn(levelsOf(shares, missRates), rows, starts).filter(
      (answered) => rateOf(answered) > rates.epsilon,
    );
    expect(failures.length).toBeLessThan(mostFailures(TRIALS, rates.delta));
  });

  it('gets past a start with too few rows, and stops before the bad ones', () => {
    const levels = levelsOf([0.01, 0.3, 0.3, 0.39], [0, 0.05, 0.1, 0.95]);
    const best = answeredIn(levels, 150, [1, 2]).filter(({ length }) => length === 3);
    expect(best.length).toBeGreaterThan(0.98 * TRIALS);
  });

  it('hands its part of delta to the next start only if it gets there', () => {
    const bids = (step, count, isMissed) => range(count).map(() => ({ step, isMissed }));
    const walk = (rows) => furthestSelectiveStep(rows, [1, 2], { epsilon: 0.5, delta: 0.1 });
    // At step 2, 1 miss in 7 has a tail of 1/16: between delta / 2 and delta.
    const rest = [...bids(2, 1, true), ...bids(3, 20, true)];
    expect(walk([...bids(1, 6, false), ...rest])).toBe(2);
    expect(walk([...bids(1, 2, false), ...bids(2, 4, false), ...rest])).toBe(0);
  });
});

describe('a model that abstains', () => {
  const space = flat(['a', 'b']);
  const scoresAt = (level) => [0.9 - level / 10, 0.1 + level / 10];

  it.each([
    [25, [0.02, 0.1, 0.85]],
    [120, [0.1, 0.3, 0.53]],
  ])('keeps its promise on %i tied rows, and still answers', async (count, missRates) => {
    const [trials, epsilon, delta] = [120, 0.3, 0.2];
    const levels = levelsOf([0.4, 0.25, 0.35], missRates);
    const random = seededRandom(1);
    const results = [];
    for (const seed of range(trials)) {
      const rows = draw(levels, count, random).map(({ level, isMissed }) => ({
        scores: scoresAt(level),
        label: isMissed ? 'b' : 'a',
      }));
      const model = await calibrate({ space, rows, epsilon, delta, maxSize: 1, seed, threads: 1 });
      const sets = await Promise.all(range(3).map((i) => model.predict({ scores: scoresAt(i) })));
      results.push(levels.filter((_, i) => !sets[i].abstained));
    }
    const failures = results.filter((answered) => rateOf(answered) > epsilon);
    expect(failures.length).toBeLessThan(mostFailures(trials, delta));
    expect(sum(results.map(shareOf)) / trials).toBeGreaterThan(0.3);
  });

  it('keeps its promise in every group at once, where one threshold would not', async () => {
    const [trials, epsilon, delta] = [80, 0.3, 0.2];
    const groups = {
      easy: levelsOf([0.4, 0.25, 0.35], [0, 0.02, 0.1]),
      hard: levelsOf([0.4, 0.25, 0.35], [0.1, 0.65, 0.5]),
    };
    const random = seededRandom(3);
    const failuresBy = async (conditional) => {
      let [failures, share] = [0, 0];
      for (const seed of range(trials)) {
        const rows = Object.entries(groups).flatMap(([group, levels]) =>
          draw(levels, 150, random).map(({ level, isMissed }) => ({
            group,
            scores: scoresAt(level),
            label: isMissed ? 'b' : 'a',
          })),
        );
        const settings = { epsilon, delta, maxSize: 1, conditional, seed, threads: 1 };
        const model = await calibrate({ space, rows, ...settings });
        const answered = await Promise.all(
          Object.entries(groups).map(async ([group, levels]) => {
            const sets = await Promise.all(
              range(3).map((i) => model.predict({ group, scores: scoresAt(i) })),
            );
            return levels.filter((_, i) => !sets[i].abstained);
          }),
        );
        failures += Number(answered.some((levels) => rateOf(levels) > epsilon));
        share += sum(answered.map(shareOf)) / 2 / trials;
      }
      return { failures, share };
    };
    const byGroup = await failuresBy('group');
    expect(byGroup.failures).toBeLessThan(mostFailures(trials, delta));
    expect(byGroup.share).toBeGreaterThan(0.6);
    expect((await failuresBy(undefined)).failures).toBeGreaterThan(mostFailures(trials, delta));
  });

  it('is not misled by the rows that its scores were fitted on', async () => {
    // Labels are pure chance, so half the classes miss half the rows. The fit recalls its own labels.
    const names = range(40).map((k) => `c${k}`);
    const scores = names.map(() => 1 / 40);
    const settings = { epsilon: 0.45, delta: 0.1, maxSize: 20, scaling: 'bcts', fitShare: 0.7 };
    const random = seededRandom(2);
    let failures = 0;
    for (const seed of range(30)) {
      const rows = range(40).map(() => ({ scores, label: names[randomIndex(40, random)] }));
      const model = await calibrate({ space: flat(names), rows, ...settings, seed, threads: 1 });
      if (!(await model.predict({ scores })).abstained) failures++;
    }
    expect(failures).toBeLessThan(mostFailures(30, settings.delta));
  });
});
