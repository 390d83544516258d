import { isMissedAt } from '@hedgeset/walk';
import { normalise, randomIndex, seededRandom } from '@hedgeset/stats';
import { randomHierarchy, randomScores, range } from '../../../../test/support/random-spaces';
import { createExactSolver, labelGraph } from '../../../../test/support/solvers';
import { LAST_STEP, toUnits, UNIT } from '..';
import { compileCircuit } from './circuit';
import { CircuitSearch } from './circuit-search';
import { gatesOf } from './gates';
import { graphBinding } from './graph-binding';
import { PriceSearch } from './price-search';
import { SlotMasses } from './slot-masses';
import { CandidateList } from './candidate-list';

const LEAVES = 60;

/** A few listed classes, and one score for all the rest. */
function topScores(count, random) {
  const weights = new Float64Array(count).fill(random() / count);
  for (let i = 0; i < 4; i++) weights[randomIndex(count, random)] = random() ** 3;
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** Several rows share each hierarchy, so whatever one leaves behind meets the next. */
function* hierarchies(count) {
  for (let seed = 0; seed < count; seed++) {
    const random = seededRandom(seed);
    const extraParents = seed % 3 === 0 ? 0 : 0.1;
    const space = randomHierarchy(random, { leaves: LEAVES, inner: 25, extraParents });
    const rows = range(6).map((row) => ({
      kind: 'dense',
      values: (row % 2 ? topScores : randomScores)(labelGraph(space).leafCount, random),
    }));
    yield { seed, random, space, rows, maxNodes: 2 + randomIndex(5, random) };
  }
}

function searchesOn(space, maxNodes) {
  const binding = graphBinding(labelGraph(space));
  const { dag } = binding;
  const masses = new SlotMasses(dag);
  const gates = gatesOf(compileCircuit(dag, maxNodes), dag);
  const circuit = new CircuitSearch(dag, gates, masses, maxNodes);
  const load = (scores) => {
    binding.writeMasses(scores, masses.values);
    masses.index();
    circuit.forgetRow();
  };
  return {
    branching: new PriceSearch(dag, masses, new CandidateList(dag, masses), maxNodes),
    circuit,
    load,
  };
}

it('chooses at a price the very nodes that branching does', () => {
  for (const { seed, random, space, rows, maxNodes } of hierarchies(60)) {
    const { branching, circuit, load } = searchesOn(space, maxNodes);
    for (const scores of rows) {
      load(scores);
      const ties = range(3).map(() => toUnits(scores.values[randomIndex(LEAVES, random)]) || 1);
      for (const price of [...ties, ...range(3).map(() => Math.ceil((random() * UNIT) / LEAVES))]) {
        const expected = branching.bestAt(price, Infinity);
        expect({ seed, ...circuit.bestAt(price) }).toEqual({ seed, ...expected });
        const { size, mass } = circuit.extentAt(price);
        expect(mass - price * size).toBe(expected.mass - price * expected.size);
      }
    }
  }
});

it('chooses the same nodes from its strongest candidates as the circuit does from all', () => {
  for (let seed = 0; seed < 6; seed++) {
    const random = seededRandom(seed);
    const space = randomHierarchy(random, { leaves: 1500, inner: 300, extraParents: 0.01 });
    const { branching, circuit, load } = searchesOn(space, 2 + seed);
    for (let row = 0; row < 6; row++) {
      const { length } = space.leaves;
      load({ kind: 'dense', values: (row % 2 ? topScores : randomScores)(length, random) });
      for (const price of range(4).map(() => Math.ceil((random() * UNIT) / length)))
        expect({ seed, ...branching.bestAt(price, Infinity) }).toEqual({
          seed,
          ...circuit.bestAt(price),
        });
    }
  }
});

it('passes over no miss where sets differ by thousands of classes', () => {
  for (let seed = 0; seed < 4; seed++) {
    const random = seededRandom(seed);
    const space = randomHierarchy(random, { leaves: 4000, inner: 200, extraParents: 0 });
    const solver = createExactSolver(space, { rule: 'price', maxNodes: 3, allowEmpty: false });
    const weights = Float64Array.from(space.leaves, () => random() / 4000);
    const labels = range(12).map(() => randomIndex(4000, random));
    labels.forEach((column, rank) => (weights[column] = 2 ** -rank));
    solver.load({ kind: 'dense', values: normalise(weights) });
    const steps = range(150).map((i) => Math.round(UNIT * 10 ** (-5 + i / 30)));
    const sets = steps.map((step) => solver.solve(step));
    for (const column of labels) {
      const spans = solver.missedSpans([column]);
      expect(steps.map((step) => !isMissedAt(spans, step))).toEqual(
        sets.map((set) => solver.covers(set, column)),
      );
    }
  }
});

describe.each(['price', 'mass'])('the %s rule on rows that follow each other', (rule) => {
  it('gives the same sets one by one, all at once, and on a path that starts late', () => {
    for (const { seed, random, space, rows, maxNodes } of hierarchies(40)) {
      const solver = createExactSolver(space, { rule, maxNodes, allowEmpty: seed % 2 === 0 });
      // This compiles the circuit, which the price rule would otherwise seldom need here.
      solver.load(rows[0]);
      solver.bestWithin(2, 1, 0);
      for (const scores of rows) {
        solver.load(scores);
        const steps = range(16)
          .map(() => Math.ceil(random() ** (rule === 'price' ? 6 : 2) * LAST_STEP))
          .sort((a, b) => a - b);
        const sets = steps.map((step) => solver.solve(step));
        expect({ seed, sets: solver.solveAll(steps) }).toEqual({ seed, sets });
        const heaviest = range(LEAVES).sort((a, b) => scores.values[b] - scores.values[a]);
        for (const column of [randomIndex(LEAVES, random), ...heaviest.slice(1, 4)]) {
          const first = randomIndex(6, random);
          const spans = solver.missedSpans([column], steps[first]);
          const covered = steps.map((step) => !isMissedAt(spans, step));
          expect({ seed, covered: covered.slice(first) }).toEqual({
            seed,
            covered: sets.slice(first).map((set) => solver.covers(set, column)),
          });
        }
      }
    }
  });
});
