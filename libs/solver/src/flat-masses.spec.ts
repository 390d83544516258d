import { randomIndex, seededRandom } from '@hedgeset/stats';
import { FlatSolver } from './flat-solver';
import { LAST_STEP, toUnits } from './units';

const random = seededRandom(0);

/** With ties, zeros, and weights that differ by less than a unit. */
function randomWeights(count) {
  const pool = [0, 1, 1 + 2 ** -52, 3, 1e-17, 40 * random(), random()];
  const values = Float64Array.from({ length: count }, () => pool[randomIndex(pool.length, random)]);
  values[randomIndex(count, random)] ||= 1;
  const total = values.reduce((sum, value) => sum + value);
  return { kind: 'weights', values, total, best: values.indexOf(Math.max(...values)) } as const;
}

it.each(['price', 'mass'])(
  'chooses by undivided weights as by their probabilities, under the %s rule',
  (rule) => {
    for (let trial = 0; trial < 500; trial++) {
      const count = 1 + randomIndex(11, random);
      const options = { rule, maxNodes: [1, 3, Infinity][trial % 3], allowEmpty: trial % 2 === 0 };
      const ids = Array.from({ length: count }, (_, column) => String(column));
      const weights = randomWeights(count);
      const values = weights.values.map((value) => value / weights.total);
      const steps = [...values]
        .map(toUnits)
        .flatMap((mass) => [0, mass, mass + 1, LAST_STEP - mass, LAST_STEP]);
      const solver = new FlatSolver(ids, options);
      const [lazy, plain] = [weights, { kind: 'dense', values } as const].map((scores) => [
        ids.map((_, column) => (solver.load(scores), solver.missedSpans([column]))),
        steps.map((step) => (solver.load(scores), solver.solve(step))),
      ]);
      expect(lazy).toEqual(plain);
    }
  },
);
