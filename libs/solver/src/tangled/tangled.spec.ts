import { dagOf } from '@hedgeset/dag';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { isMissedAt } from '@hedgeset/walk';
import { bestOf, everySet } from '../../../../test/support/brute-force';
import { pick, randomHierarchy, randomScores, range } from '../../../../test/support/random-spaces';
import { createExactSolver, createHighsSolver, labelGraph } from '../../../../test/support/solvers';
import { LAST_STEP, loadHighs, toUnits, UNIT, writeMasses } from '..';
import { CandidateList } from '../dag/candidate-list';
import { PriceSearch } from '../dag/price-search';
import { SlotMasses } from '../dag/slot-masses';
import { TangledSearch } from './tangled-search';

function* cases(count, shape, mostNodes, scoresFor = randomScores) {
  for (const seed of range(count)) {
    const random = seededRandom(seed);
    const space = randomHierarchy(random, shape(random));
    const maxNodes = 1 + randomIndex(mostNodes, random);
    const values = scoresFor(space.leaves.length, random);
    const dag = dagOf(labelGraph(space));
    const masses = new SlotMasses(dag);
    writeMasses({ kind: 'dense', values }, dag.slotOfLeaf, masses.values);
    masses.index();
    const parts = [dag, masses, new CandidateList(dag, masses), maxNodes];
    // A price that is a class's own mass makes many sets tie.
    const prices = range(4).map((i) =>
      Math.max(1, toUnits(i % 2 ? pick([...values], random) : (2 * random() ** 2) / values.length)),
    );
    const searches = { tangled: new TangledSearch(...parts), plain: new PriceSearch(...parts) };
    yield { space, dag, maxNodes, values, prices, random, ...searches };
  }
}

const small = (random) => ({
  leaves: 2 + randomIndex(10, random),
  inner: 2 + randomIndex(8, random),
  extraParents: 0.6,
});
const larger = () => ({ leaves: 60, inner: 40, extraParents: 0.5 });

it('finds the set that brute force does, ties included', () => {
  for (const { space, dag, maxNodes, values, prices, tangled } of cases(120, small, 4)) {
    const sets = everySet(space, values, maxNodes);
    for (const price of prices) {
      const { nodes, size, mass } = tangled.bestAt(price, Infinity);
      const nodeSizes = nodes.reduce((sum, node) => sum + dag.size[node], 0);
      expect({ size, mass, count: nodes.length, nodeSizes }).toEqual(
        bestOf(sets, { rule: 'price', allowEmpty: true }, price),
      );
    }
  }
});

it('picks the very nodes that branching on the whole graph does', () => {
  for (const { prices, tangled, plain } of cases(150, larger, 5)) {
    for (const price of prices)
      expect(tangled.bestAt(price, Infinity)).toEqual(plain.bestAt(price, Infinity));
  }
});

it('hands a row that is too hard to HiGHS, and is then worth what the unreduced program is', async () => {
  const highs = await loadHighs();
  let handed = 0;
  for (const {
    space,
    maxNodes,
    values,
    prices: [price],
    tangled,
  } of cases(12, larger, 5)) {
    if (tangled.bestAt(price, 0) !== undefined) continue;
    handed++;
    const whole = await createHighsSolver(
      space,
      { rule: 'price', maxNodes, allowEmpty: true },
      false,
    );
    whole.load({ kind: 'dense', values });
    const [reduced, { size, mass }] = [tangled.bestAt(price, 0, highs), whole.solve(price)];
    expect(reduced).toMatchObject({ size, mass });
  }
  expect(handed).toBeGreaterThan(4);
});

it('settles ties through HiGHS as the search does, so that a path holds between its prices', async () => {
  const highs = await loadHighs();
  const fewValues = (count, random) =>
    Float64Array.from(range(count), () => randomIndex(4, random) / 128);
  const shape = () => ({ leaves: 25, inner: 18, extraParents: 0.5 });
  let handed = 0;
  for (const { tangled } of cases(10, shape, 5, fewValues)) {
    for (const price of [toUnits(1 / 128), toUnits(1.3 / 128)]) {
      if (tangled.bestAt(price, 0) === undefined) handed++;
      expect(tangled.bestAt(price, 0, highs)).toEqual(tangled.bestAt(price, Infinity));
    }
  }
  expect(handed).toBeGreaterThan(9);
});

describe('the mass rule by price', () => {
  it("takes the smallest of the price rule's sets that reaches the mass, and traces its misses", () => {
    for (const { space, maxNodes, values, random } of cases(40, small, 3)) {
      const allowEmpty = random() < 0.3;
      const solver = createExactSolver(space, {
        rule: 'mass',
        maxNodes,
        allowEmpty,
        massByPrice: true,
      });
      solver.load({ kind: 'dense', values });
      const sets = everySet(space, values, maxNodes);
      const byPrice = (price) => bestOf(sets, { rule: 'price', allowEmpty }, price);
      const total = byPrice(0).mass;
      const column = randomIndex(values.length, random);
      const steps = range(5).map(() => Math.ceil(UNIT * random() ** 2));
      const from = pick([0, Math.min(...steps)], random);
      const spans = solver.missedSpans([column], from);
      for (const step of steps) {
        let [enough, short] = [0, LAST_STEP + 1];
        while (short > enough + 1) {
          const price = Math.floor((enough + short) / 2);
          if (byPrice(price).mass >= Math.min(total, LAST_STEP - step)) enough = price;
          else short = price;
        }
        const set = solver.solve(step);
        expect(set.size).toBe(byPrice(enough).size);
        expect(isMissedAt(spans, step)).toBe(!solver.covers(set, column));
      }
    }
  });
});
