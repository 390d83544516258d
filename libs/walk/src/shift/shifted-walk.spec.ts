import { countPairs } from '@hedgeset/label-shift';
import { binomialCdf, randomIndex, seededRandom, shuffled, sum } from '@hedgeset/stats';
import { range } from '../../../../test/support/random-spaces';
import { cornersOf, exactCells } from '../../../../test/support/weight-polygon';
import { walkUnderShift } from '..';

const LAST_STEP = 10_000;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
const extremes = (pick, corners) => [0, 1].map((k) => pick(...corners.map((w) => w[k])));

/** Two classes, and paths on which half the rows are covered again for a while. No two events share a step. */
function problem(seed, rows = 400) {
  const random = seededRandom(seed);
  const labels = range(rows).map(() => Number(random() < 0.4));
  const predictions = labels.map((label) => (random() < 0.95 ? label : 1 - label));
  const spans = shuffled(range(rows), random).map((rank) => {
    const first = 3 * rank + 1;
    return random() < 0.5 ? [first] : [first, first + 1, first + 2];
  });
  for (const path of spans.filter(({ length }) => length > 1)) path[2] += 3 * rows;
  const ones = 600 + randomIndex(800, random);
  const confusion = {
    classes: ['a', 'b'],
    source: countPairs(2, predictions, labels),
    target: Float64Array.of(2000 - ones, ones),
  };
  return { labels, spans, confusion, intervals: 'lp', lastStep: LAST_STEP, seed };
}

const walk = (given, method, rates) =>
  walkUnderShift({ ...given, method, rates, random: seededRandom(given.seed) });

/** Tries every step in turn, and counts the missed rows afresh at each. */
function firstFailure({ spans }, passes, isNested = false) {
  for (let step = 0; step <= LAST_STEP; step++) {
    const turns = spans.map((path) => path.filter((at) => at <= step).length);
    if (!passes(turns.map((count) => (isNested ? count > 0 : count % 2 === 1)))) return step;
  }
}

function countsByClass({ labels }, isCounted = labels.map(() => true)) {
  return [0, 1].map((k) => labels.filter((label, row) => label === k && isCounted[row]).length);
}

/** Cramer's rule on the confusion matrix. */
function pointWeights({ confusion: { source, target }, labels }) {
  const [[a, b], [c, d]] = source;
  const scale = labels.length / sum(target) / (a * d - b * c);
  return [(d * target[0] - b * target[1]) * scale, (a * target[1] - c * target[0]) * scale];
}

function quantileFailure(given, corners, alpha) {
  const newRow = Math.max(...corners.flat());
  const all = countsByClass(given);
  const passes = (missed) => {
    const misses = countsByClass(given, missed);
    return corners.every((w) => (dot(w, misses) + newRow) / (dot(w, all) + newRow) <= alpha);
  };
  return firstFailure(given, passes, true);
}

function rejectionFailure(given, corners, epsilon, delta) {
  const [lower, upper] = [extremes(Math.min, corners), extremes(Math.max, corners)];
  const random = seededRandom(given.seed);
  const draws = given.labels.map(() => 1 - random());
  return firstFailure(given, (missed) => {
    const kept = missed.filter(
      (isMissed, row) =>
        draws[row] <= (isMissed ? upper : lower)[given.labels[row]] / Math.max(...upper),
    );
    return binomialCdf(kept.filter(Boolean).length, kept.length, epsilon) < delta;
  });
}

const jointCorners = ({ confusion }, delta) => cornersOf(exactCells(confusion, delta));

// Each gives the weights that the method must allow for, and the first step at which it must fail.
const ORACLES = {
  'robust-wcp'(given, { epsilon, delta }) {
    const regionShare = delta === undefined ? epsilon / 10 : Math.min(delta, epsilon / 2);
    const corners = jointCorners(given, regionShare);
    return [corners, quantileFailure(given, corners, epsilon - regionShare)];
  },
  wcp(given, { epsilon }) {
    const corners = [pointWeights(given)];
    return [corners, quantileFailure(given, corners, epsilon)];
  },
  region(given, { epsilon, delta }) {
    const corners = cornersOf(exactCells(given.confusion, delta / 2, true));
    const [rows, bound] = [given.labels.length, Math.max(...corners.flat())];
    const passes = (missed) => {
      const misses = countsByClass(given, missed);
      const p = Math.max(...corners.map((w) => dot(w, misses))) / rows / bound;
      const q = epsilon / bound;
      return p < q && ((q / p) ** p * ((1 - q) / (1 - p)) ** (1 - p)) ** rows <= delta / 2;
    };
    return [corners, firstFailure(given, passes)];
  },
  'ps-w'(given, { epsilon, delta }) {
    const corners = jointCorners(given, (6 * delta) / 7);
    return [corners, rejectionFailure(given, corners, epsilon, delta / 7)];
  },
  'ps-c'(given, { epsilon, delta }) {
    const corners = jointCorners(given, (6 * delta) / 7);
    const rate = epsilon / Math.max(...corners.flat());
    const passes = (missed) => binomialCdf(sum(missed), missed.length, rate) < delta / 7;
    return [corners, firstFailure(given, passes)];
  },
  'ps-r'(given, { epsilon, delta }) {
    const corners = [pointWeights(given)];
    return [corners, rejectionFailure(given, corners, epsilon, delta)];
  },
};

it.each([
  ['robust-wcp', { epsilon: 0.2 }],
  ['robust-wcp', { epsilon: 0.2, delta: 0.05 }],
  ['robust-wcp', { epsilon: 0.2, delta: 0.3 }],
  ['wcp', { epsilon: 0.2 }],
  ['region', { epsilon: 0.2, delta: 0.1 }],
  ['ps-w', { epsilon: 0.2, delta: 0.1 }],
  ['ps-c', { epsilon: 0.2, delta: 0.1 }],
  ['ps-r', { epsilon: 0.2, delta: 0.1 }],
])('%s at %j stops where trying every step and corner does', async (method, rates) => {
  for (const seed of range(6)) {
    const given = problem(seed);
    const [corners, failure] = ORACLES[method](given, rates);
    const { step, weights } = await walk(given, method, rates);
    const near = (values) => values.map((value) => expect.closeTo(value, 6));
    expect({ seed, step, lower: [...weights.lower], upper: [...weights.upper] }).toEqual({
      seed,
      step: failure - 1,
      lower: near(extremes(Math.min, corners)),
      upper: near(extremes(Math.max, corners)),
    });
  }
});

describe('with no shift and a model that is always right', () => {
  const unshifted = (rows) => {
    const labels = range(rows).map((row) => row % 2);
    const source = countPairs(2, labels, labels);
    const confusion = { classes: ['a', 'b'], source, target: Float64Array.of(50, 50) };
    const spans = labels.map((_, row) => [row + 1]);
    return { labels, spans, confusion, intervals: 'lp', lastStep: LAST_STEP, seed: 0 };
  };

  it.each([
    [14, 2],
    [16, 3],
  ])('wcp is split conformal prediction: of %i rows it misses %i', async (rows, misses) => {
    expect((await walk(unshifted(rows), 'wcp', { epsilon: 0.25 })).step).toBe(misses);
  });
});

it('names the heaviest class when even no miss is too many', async () => {
  const given = problem(0);
  given.confusion.target = Float64Array.of(400, 1600);
  const heaviest = Number(pointWeights(given)[1].toPrecision(3));
  await expect(walk(given, 'wcp', { epsilon: 0.001 })).rejects.toMatchObject({
    code: 'too_few_rows',
    message: expect.stringMatching(`^400 source rows .* wcp.*"b" may be ${heaviest} times`),
  });
});

it('refuses a source that lacks a class', async () => {
  const given = problem(0);
  for (const row of given.confusion.source) row[1] = 0;
  await expect(walk(given, 'region', { epsilon: 0.2, delta: 0.1 })).rejects.toThrow('"b"');
});

it.each(Object.keys(ORACLES))(
  '%s stops before a step that misses half the rows at once',
  async (method) => {
    const given = problem(0);
    given.spans = given.labels.map((_, row) => (row % 2 ? [50] : []));
    expect((await walk(given, method, { epsilon: 0.2, delta: 0.1 })).step).toBe(49);
  },
);
