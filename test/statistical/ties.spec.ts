import { calibrate, flat, hierarchy } from '@hedgeset/public';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { PETS } from '../support/examples';
import { range } from '../support/random-spaces';

/** The shares of ten votes, each of which is right with a chance that differs from row to row. */
function votes(count, random) {
  return range(count).map(() => {
    const [label, skill] = [randomIndex(5, random), random()];
    const tally = [0, 0, 0, 0, 0];
    for (let vote = 0; vote < 10; vote++)
      tally[random() < skill ? label : randomIndex(5, random)]++;
    return { label, scores: tally.map((each) => each / 10) };
  });
}

const doubles = votes(800, seededRandom(3));
const singles = doubles.map((row) => ({ ...row, scores: Float32Array.from(row.scores) }));

describe.each([
  ['price', {}],
  ['mass', { rule: 'mass' }],
  ['readable', { rule: 'readable' }],
  ['readable on a hierarchy', { rule: 'readable', space: hierarchy(PETS), maxNodes: 2 }],
  ['lac', { method: 'lac', allowEmpty: true }],
  ['raps', { method: 'raps' }],
  ['a hierarchy', { space: hierarchy(PETS), maxNodes: 2 }],
  ['difficulty', { conditional: 'difficulty' }],
  ['class', { conditional: 'class' }],
  ['a size limit', { maxSize: 1 }],
])('vote shares by %s', (_, options) => {
  it.each([
    ['single to double', singles, doubles],
    ['double to single', doubles, singles],
  ])('are missed no more often from %s precision', async (_, calibration, later) => {
    for (const epsilon of [0.07, 0.15, 0.3]) {
      const settings = { space: flat(PETS.leaves), fit: 'none', epsilon, ...options };
      const model = await calibrate({ ...settings, rows: calibration });
      const [counted, served] = [await model.evaluate(calibration), await model.evaluate(later)];
      expect(served.answeredShare).toBe(counted.answeredShare);
      expect(served.coverage ?? 1).toBeGreaterThanOrEqual(counted.coverage ?? 1);
    }
  });
});
