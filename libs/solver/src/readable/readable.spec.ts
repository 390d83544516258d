import { classesOf, digits, years } from '@hedgeset/kinds';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { isMissedAt } from '@hedgeset/walk';
import { everySet } from '../../../../test/support/brute-force';
import { randomScores, range, SMALL_SPACES } from '../../../../test/support/random-spaces';
import { createExactSolver, createHighsSolver } from '../../../../test/support/solvers';
import { denseScores, intervalSolver, LAST_STEP, UNIT } from '..';

const valueOf = ({ mass, size, count }, step) =>
  Number(mass) - step * (Math.log(size) + 0.3 * (count - 1));

function* cases(shape, count) {
  for (const seed of range(count)) {
    const random = seededRandom(seed);
    const space = SMALL_SPACES[shape](random);
    const options = { rule: 'readable', maxNodes: 1 + randomIndex(3, random), allowEmpty: false };
    const values = randomScores(classesOf(space).count, random);
    const steps = randomSteps(random);
    const sets = everySet(space, values, options.maxNodes).filter(({ size }) => size > 0);
    yield { space, options, scores: { kind: 'dense', values }, steps, sets, random };
  }
}

function expectBest(solver, sets, step) {
  const set = solver.solve(step);
  const best = Math.max(...sets.map((each) => valueOf(each, step)));
  // Of 1e15 units, a few may be lost to rounding.
  expect(
    Math.abs(valueOf({ ...set, count: solver.explain(set).length }, step) - best),
  ).toBeLessThan(20);
}

/** A threshold lies just before a breakpoint, and prediction solves there with nothing found yet. */
function expectPathOf(solver, scores, column, from, steps) {
  solver.load(scores);
  const spans = solver.missedSpans([column], from);
  const atBreaks = spans.flatMap((step) => [step - 2, step - 1, step, step + 1]);
  const tried = [1, 2, ...steps, ...atBreaks].filter((step) => step >= from && step <= LAST_STEP);
  const isMissedAfresh = (step) => {
    solver.load(scores);
    return !solver.covers(solver.solve(step), column);
  };
  expect(tried.map(isMissedAfresh)).toEqual(tried.map((step) => isMissedAt(spans, step)));
}

const randomSteps = (random) => range(12).map(() => Math.ceil(UNIT * random() ** 4));

describe.each(Object.keys(SMALL_SPACES))('the readable rule on a small %s', (shape) => {
  it('is worth what the best of every set is', () => {
    for (const { space, options, scores, steps, sets } of cases(shape, 60)) {
      const solver = createExactSolver(space, options);
      for (const step of [...steps, LAST_STEP]) {
        solver.load(scores);
        expectBest(solver, sets, step);
      }
    }
  });

  it('misses a class at just the steps that its path says, from any start', () => {
    for (const { space, options, scores, steps, random } of cases(shape, 40)) {
      const solver = createExactSolver(space, options);
      const column = randomIndex(scores.values.length, random);
      expectPathOf(solver, scores, column, random() < 0.5 ? 0 : steps[0], steps);
    }
  });
});

const readable = (maxNodes) => ({ rule: 'readable', maxNodes, allowEmpty: false });

describe('the readable rule on a line of pieces', () => {
  const solverOn = (count, maxNodes) =>
    intervalSolver(
      { count, identify: (from, to) => ({ id: `${from}..${to}` }) },
      readable(maxNodes),
    );

  /** With ties, and pieces of no mass. */
  function randomPieces(count, random) {
    const cuts = range(6).map(() => Math.floor(count * random() ** 3));
    const starts = [...new Set([0, count, ...cuts])].sort((a, b) => a - b);
    const heights = randomScores(starts.length - 1, random);
    const total = sum(heights.map((height, i) => height * (starts[i + 1] - starts[i])));
    return { kind: 'pieces', starts, values: heights.map((height) => height / total) };
  }

  it('is worth the best of every set that is no smaller than the densest piece', () => {
    const random = seededRandom(0);
    for (const trial of range(40)) {
      const [scores, maxNodes] = [randomPieces(7, random), 1 + (trial % 3)];
      const solver = solverOn(7, maxNodes);
      const densest = scores.values.indexOf(Math.max(...scores.values));
      const sets = everySet(years(1, 7), denseScores(scores, 7), maxNodes).filter(
        ({ size }) => size >= scores.starts[densest + 1] - scores.starts[densest],
      );
      for (const step of randomSteps(random)) {
        solver.load(scores);
        expectBest(solver, sets, step);
      }
    }
  });

  it.each([30, 1e4, 1e8])('predicts what its path says, over %i columns', (count) => {
    const random = seededRandom(1);
    const solver = solverOn(count, 3);
    for (let trial = 0; trial < 150; trial++) {
      const column = Math.floor(count * random() ** 3);
      expectPathOf(solver, randomPieces(count, random), column, 0, randomSteps(random));
    }
  });
});

describe('the readable rule on digits scored by position', () => {
  const byPosition = (length, random) => ({
    kind: 'positions',
    values: Float64Array.from(range(length).flatMap(() => [...randomScores(10, random)])),
  });

  it('is worth what it is on the scores of all the numbers', () => {
    const random = seededRandom(0);
    const [solver, full] = range(2).map(() => createExactSolver(digits(2), readable(4)));
    for (let trial = 0; trial < 40; trial++) {
      const scores = byPosition(2, random);
      solver.load(scores);
      full.load({ kind: 'dense', values: denseScores(scores, 100) });
      for (const step of randomSteps(random)) {
        const [ours, theirs] = [solver, full].map((each) => {
          const set = each.solve(step);
          return valueOf({ ...set, count: each.explain(set).length }, step);
        });
        // Each of the hundred masses is rounded.
        expect(Math.abs(ours - theirs)).toBeLessThan(100);
      }
    }
  });

  it('predicts what its path says', () => {
    const random = seededRandom(1);
    const solver = createExactSolver(digits(2), readable(4));
    for (let trial = 0; trial < 300; trial++)
      expectPathOf(solver, byPosition(2, random), randomIndex(100, random), 0, randomSteps(random));
  });
});

it('is as good on HiGHS', async () => {
  for (const { space, options, scores, steps, sets } of cases('tangled DAG', 4)) {
    const solver = await createHighsSolver(space, options, true);
    solver.load(scores);
    for (const step of steps.slice(0, 2)) expectBest(solver, sets, step);
  }
});
