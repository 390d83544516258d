import {
  greatestLoss,
  isMissedAt,
  lastPassingStep,
  lossPValue,
  missingAny,
  testFor,
} from '@hedgeset/walk';
import { binomialCdf, randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { range } from '../support/random-spaces';

// Rows are drawn from a finite population, so each trial's true loss is known exactly.

const LAST = 100_000;
const EPSILON = 0.1;
const random = seededRandom(0);

/** A row's labels tend to be lost together. One in five is held again for a while, so paths are not nested. */
const population = range(3000).map(() => {
  const hardness = randomIndex(LAST / 2, random);
  return range(randomIndex(5, random)).map(() => {
    const first = 1 + hardness + randomIndex(200, random);
    return random() < 0.2 ? [first, first + 100, first + 300] : [first];
  });
});

const PROMISES = {
  recall: { path: greatestLoss, loss: (missed, labels) => missed / (labels || 1) },
  all: { path: missingAny, loss: (missed) => Number(missed > 0) },
};

function lossesOf(name, n, trials, testOf) {
  const { path, loss } = PROMISES[name];
  const paths = population.map(path);
  const draws = seededRandom(n);
  const known = new Map();
  const lossAt = (step) =>
    sum(
      population.map((row) =>
        loss(row.filter((spans) => isMissedAt(spans, step)).length, row.length),
      ),
    ) / population.length;
  return range(trials).map(() => {
    const rows = range(n).map(() => paths[randomIndex(paths.length, draws)]);
    const step = lastPassingStep(rows, testOf(rows), LAST);
    if (!known.has(step)) known.set(step, lossAt(step));
    return known.get(step);
  });
}

function isMeanWithin(losses) {
  const mean = sum(losses) / losses.length;
  const variance = sum(losses.map((loss) => (loss - mean) ** 2)) / (losses.length - 1);
  return mean - 3 * Math.sqrt(variance / losses.length) <= EPSILON;
}

const isRarelyOver = (losses, delta) =>
  1 - binomialCdf(losses.filter((loss) => loss > EPSILON).length - 1, losses.length, delta) > 0.001;

/** Trusts the mean loss as it is seen. */
const uncorrected = (rows) => {
  let loss = 0;
  const weight = (row) => 1 / (rows[row].labels ?? 1);
  return {
    miss: (row) => (loss += weight(row)),
    cover: (row) => (loss -= weight(row)),
    passes: () => loss <= EPSILON * rows.length + 1e-9,
  };
};

describe.each(Object.keys(PROMISES))('the promise of %s', (name) => {
  it.each([
    [9, 400],
    [20, 400],
    [200, 200],
    [5000, 30],
  ])('holds on average with %i rows', (n, trials) => {
    const losses = lossesOf(name, n, trials, (rows) => testFor(rows, { epsilon: EPSILON }));
    expect(isMeanWithin(losses)).toBe(true);
    expect(sum(losses) / trials).toBeGreaterThan(EPSILON / 2);
  });

  it.each([
    [9, 0.4, 300],
    [50, 0.1, 300],
    [5000, 0.1, 30],
  ])('holds with %i rows but for a share %d of calibrations', (n, delta, trials) => {
    expect(
      isRarelyOver(
        lossesOf(name, n, trials, (rows) => testFor(rows, { epsilon: EPSILON, delta })),
        delta,
      ),
    ).toBe(true);
  });

  it('breaks without the finite-sample term', () => {
    expect(isMeanWithin(lossesOf(name, 20, 400, uncorrected))).toBe(false);
    expect(isRarelyOver(lossesOf(name, 50, 300, uncorrected), 0.1)).toBe(false);
  });
});

it("keeps a row's greatest loss, and tells where any label is missed", () => {
  const byLabel = [[2, 4, 9], [5, 7], [6]];
  expect([...greatestLoss(byLabel)]).toEqual([2, 6]);
  expect(missingAny(byLabel)).toEqual([2, 4, 5]);
});

it('bounds the chance of a low loss from above, where that is binomial', () => {
  for (const misses of [0, 3, 7]) {
    const exact = binomialCdf(misses, 100, EPSILON);
    expect(lossPValue(misses, 100, EPSILON)).toBeGreaterThanOrEqual(exact * (1 - 1e-8));
    expect(lossPValue(misses, 100, EPSILON)).toBeLessThanOrEqual(Math.E * exact);
  }
});
