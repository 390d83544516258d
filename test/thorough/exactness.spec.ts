import { classesOf, digits, years } from '@hedgeset/kinds';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { bestOf, everySet } from '../support/brute-force';
import { pick, randomHierarchy, randomScores, range, SMALL_SPACES } from '../support/random-spaces';
import { createExactSolver, createHighsSolver } from '../support/solvers';
import { denseScores, LAST_STEP, UNIT } from '@hedgeset/solver';

function* cases(makeSpace, rule, count, mostNodes = 4) {
  for (let seed = 0; seed < count; seed++) {
    const random = seededRandom(seed);
    const space = makeSpace(random);
    const options = {
      rule,
      maxNodes: 1 + randomIndex(mostNodes, random),
      allowEmpty: random() < 0.5,
    };
    const values = randomScores(classesOf(space).count, random);
    yield { seed, random, space, options, values, scores: { kind: 'dense', values } };
  }
}

function loaded(solver, scores) {
  solver.load(scores);
  return solver;
}

function summary(solver, step) {
  const selection = solver.solve(step);
  const nodes = solver.explain(selection);
  const nodeSizes = nodes.reduce((sum, { size }) => sum + size, 0);
  return { size: selection.size, mass: selection.mass, count: nodes.length, nodeSizes };
}

/** Steps at, beside and between the breakpoints of every class. */
function stepsAround(solver, columns, random) {
  const breakpoints = columns.flatMap((column) => solver.missedSpans([column]));
  const steps = [1, LAST_STEP, ...range(4).map(() => Math.ceil(random() ** 2 * UNIT))];
  for (const step of new Set(breakpoints)) steps.push(step - 1, step, step + 1);
  return steps.filter((step) => step >= 1 && step <= LAST_STEP);
}

function expectPathAgrees(solver, columns, steps, seed) {
  const selections = [0, ...steps].map((step) => [step, solver.solve(step)]);
  for (const labels of [...columns.map((column) => [column]), columns.slice(-2)]) {
    const spans = solver.missedSpans(labels);
    const disagreements = selections.filter(([step, selection]) => {
      const missedOnPath = spans.filter((boundary) => boundary <= step).length % 2 === 1;
      return missedOnPath === labels.some((label) => solver.covers(selection, label));
    });
    expect({ seed, labels, disagreements }).toEqual({ seed, labels, disagreements: [] });
  }
}

const LARGER_SPACES = {
  tree: (random) => randomHierarchy(random, { leaves: 40, inner: 20, extraParents: 0 }),
  DAG: (random) => randomHierarchy(random, { leaves: 40, inner: 20, extraParents: 0.15 }),
  years: () => years(1, 12),
};

describe.each(['price', 'mass'])('the %s rule', (rule) => {
  it.each(Object.keys(SMALL_SPACES))('equals brute force on a small %s, ties included', (shape) => {
    for (const { seed, random, space, options, values, scores } of cases(
      SMALL_SPACES[shape],
      rule,
      120,
      shape === 'years' ? 3 : 4,
    )) {
      const solver = loaded(createExactSolver(space, options), scores);
      const sets = everySet(space, values, options.maxNodes);
      for (const step of stepsAround(solver, range(values.length), random)) {
        const expected = bestOf(sets, options, rule === 'price' ? step : LAST_STEP - step);
        expect({ seed, step, ...summary(solver, step) }).toEqual({ seed, step, ...expected });
      }
    }
  });

  const everyShape = [
    ...Object.entries(SMALL_SPACES),
    ...Object.entries(LARGER_SPACES).map(([name, make]) => [`larger ${name}`, make]),
  ];
  it.each(everyShape)('gives on a %s the path that single solves follow', (_name, makeSpace) => {
    for (const { seed, random, space, options, values, scores } of cases(makeSpace, rule, 80, 6)) {
      const solver = loaded(createExactSolver(space, options), scores);
      const columns = range(values.length);
      expectPathAgrees(solver, columns, stepsAround(solver, columns, random), seed);
    }
  });

  it.each(Object.keys(LARGER_SPACES))('equals HiGHS on a larger %s', async (shape) => {
    for (const { seed, random, space, options, values, scores } of cases(
      LARGER_SPACES[shape],
      rule,
      25,
      6,
    )) {
      const exact = loaded(createExactSolver(space, options), scores);
      const highs = loaded(await createHighsSolver(space, options, false), scores);
      const step = Math.ceil(random() * UNIT * (rule === 'price' ? 2 / values.length : 0.6));
      const [ours, theirs] = [exact.solve(step), highs.solve(step)];
      expect({ seed, size: ours.size }).toEqual({ seed, size: theirs.size });
      expect(ours.mass / UNIT).toBeCloseTo(theirs.mass / UNIT, 8);
    }
  });

  it('keeps HiGHS on the path it calibrated, even at ties', async () => {
    for (const { seed, random, space, options, values, scores } of cases(
      SMALL_SPACES['tangled DAG'],
      rule,
      6,
    )) {
      const solver = loaded(await createHighsSolver(space, options, true), scores);
      const exact = loaded(createExactSolver(space, options), scores);
      const columns = [randomIndex(values.length, random)];
      const steps = stepsAround(solver, columns, random);
      expectPathAgrees(solver, columns, steps, seed);
      for (const step of steps.slice(1, 6))
        expect(solver.solve(step).size).toBe(exact.solve(step).size);
    }
  });

  it('finds by digit rank what the full tree of numbers gives', () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = seededRandom(seed);
      const space = digits(pick([2, 3], random));
      const options = {
        rule,
        maxNodes: pick([1, 2, 4, 8, 12], random),
        allowEmpty: random() < 0.5,
      };
      const values = Float64Array.from(
        range(space.length).flatMap(() => [...randomScores(10, random)]),
      );
      const scores = { kind: 'positions', values };
      const joint = denseScores(scores, 10 ** space.length);
      const byRank = loaded(createExactSolver(space, options), scores);
      const full = loaded(createExactSolver(space, options), { kind: 'dense', values: joint });
      for (const step of range(5).map(() => Math.ceil((0.001 + random() ** 3) * 0.99 * UNIT))) {
        const selection = byRank.solve(step);
        const numbers = range(joint.length).filter((number) => byRank.covers(selection, number));
        const named = byRank
          .explain(selection)
          .flatMap(({ identity: { from, to } }) => range(to - from + 1).map((i) => from + i));
        expect(named.sort((a, b) => a - b)).toEqual(numbers);
        expect({ seed, size: numbers.length }).toEqual({ seed, size: full.solve(step).size });
        expect(numbers.reduce((sum, number) => sum + joint[number], 0)).toBeCloseTo(
          full.solve(step).mass / UNIT,
          10,
        );
      }
      const columns = range(4).map(() => randomIndex(joint.length, random));
      expectPathAgrees(byRank, columns, stepsAround(byRank, columns, random).slice(0, 40), seed);
    }
  });
});
