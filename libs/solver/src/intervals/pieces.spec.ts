import { intervalGraph } from '@hedgeset/dag';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { denseScores, highsSolver, intervalSolver, LAST_STEP, toUnits, UNIT } from '..';
import { range } from '../../../../test/support/random-spaces';

const lineOf = (count) => ({
  name: 'line',
  count,
  identify: (from, to) => ({ id: `${from}..${to}`, name: '', from, to }),
});

/** Few distinct heights, so that pieces tie. */
function randomPieces(count, random) {
  const starts = [...new Set([0, count, ...range(5).map(() => randomIndex(count, random))])].sort(
    (a, b) => a - b,
  );
  const heights = starts.slice(1).map((_, i) => Number(i === 0) + randomIndex(5, random) ** 2);
  const total = sum(heights.map((height, i) => height * (starts[i + 1] - starts[i])));
  return { kind: 'pieces', starts, values: Float64Array.from(heights, (height) => height / total) };
}

/** The size and mass of every set of columns that makes at most `maxNodes` intervals. */
function everySet(scores, count, maxNodes) {
  const masses = Array.from(denseScores(scores, count), toUnits);
  return range(2 ** count)
    .map((bits) => range(count).filter((column) => bits & (1 << column)))
    .filter(
      (columns) => columns.filter((column, i) => columns[i - 1] !== column - 1).length <= maxNodes,
    )
    .map((columns) => ({
      size: columns.length,
      mass: sum(columns.map((column) => masses[column])),
    }));
}

const isMissed = (spans, step) => spans.filter((each) => each <= step).length % 2 === 1;

it.each([1, 2, 3])(
  'finds the best %i intervals at any price, as brute force and HiGHS do',
  async (maxNodes) => {
    const random = seededRandom(maxNodes);
    const options = { rule: 'price', maxNodes, allowEmpty: true };
    const solver = intervalSolver(lineOf(9), options);
    const highs = await highsSolver(intervalGraph(lineOf(9)), options, false);
    for (const trial of range(60)) {
      const scores = randomPieces(9, random);
      const price = trial % 2 ? toUnits(scores.values[0]) : Math.ceil(0.3 * UNIT * random());
      const worth = ({ mass, size }) => mass - price * size;
      const [best] = everySet(scores, 9, maxNodes).sort(
        (a, b) => worth(b) - worth(a) || b.size - a.size,
      );
      solver.load(scores);
      expect(solver.solve(price)).toMatchObject(best);
      if (trial % 12 > 0) continue;
      highs.load(scores);
      expect(highs.solve(price)).toMatchObject(best);
    }
  },
);

it.each([
  ['price', false],
  ['price', true],
  ['mass', false],
])('traces the very sets that it gives on a long line (%s, empty %s)', (rule, allowEmpty) => {
  const random = seededRandom(4);
  const count = 1e8;
  const solver = intervalSolver(lineOf(count), { rule, maxNodes: 2, allowEmpty });
  for (let trial = 0; trial < 100; trial++) {
    solver.load(randomPieces(count, random));
    const label = randomIndex(count, random);
    const spans = solver.missedSpans([label]);
    for (const step of [0, 1, LAST_STEP, ...spans, ...spans.map((each) => each - 1)]) {
      const set = solver.solve(step);
      expect(solver.covers(set, label)).toBe(!isMissed(spans, step));
      if (rule === 'mass' && step > 0)
        expect(set.mass).toBeGreaterThanOrEqual(Math.min(LAST_STEP - step, solver.solve(0).mass));
    }
  }
});
