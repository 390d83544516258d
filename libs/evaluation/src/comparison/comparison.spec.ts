import { calibrate, compare, hierarchy, years } from '@hedgeset/public';
import { seededRandom } from '@hedgeset/stats';
import { labelledRows, PETS } from '../../../../test/support/examples';
import { yearQuestions } from '../../../../test/support/llm-rows';
import { explore } from './explore';

const space = hierarchy(PETS);
const random = seededRandom(0);
const [rows, test] = [labelledRows(5, 4000, random), labelledRows(5, 4000, random)];
/** Scores at the wrong temperature, which a fit mends. */
const overconfident = rows.map(({ scores, label }) => {
  const cubes = scores.map((score) => score ** 3);
  const total = cubes.reduce((a, b) => a + b);
  return { scores: cubes.map((cube) => cube / total), label };
});
const at = ({ points }, epsilon) => points.find((point) => point.epsilon === epsilon);

it.each([{}, { conditional: 'difficulty' }, { maxSize: 2 }])(
  'explores what calibrating gives, with %j',
  async (options) => {
    const settings = { space, rows, maxNodes: 2, ...options };
    const shown = at(await explore(settings), 0.1);
    const saved = await (await calibrate({ ...settings, epsilon: 0.1 })).evaluate(test);
    expect(Math.abs(shown.coverage - saved.coverage)).toBeLessThan(0.03);
    expect(Math.abs(shown.meanSize / saved.meanSize - 1)).toBeLessThan(0.1);
    expect(Math.abs(shown.answeredShare - saved.answeredShare)).toBeLessThan(0.15);
    expect(shown.answeredShare < 1).toBe('maxSize' in options);
  },
);

it('answers the very rows that the saved model does, though half the rows would answer none', async () => {
  const few = Array(45).fill({ scores: [0.9, 0.1, 0, 0, 0], label: 0 });
  const settings = { space, rows: few, maxSize: 1, fit: 'none' };
  const saved = await (await calibrate(settings)).evaluate(few);
  expect(saved.answeredShare).toBe(1);
  expect(at(await explore(settings), 0.1)).toMatchObject({ answeredShare: 1, warnings: [] });
});

it.each([0.05, 0.1, 0.3])('gives the coverage that leave-one-out does, at %d', async (epsilon) => {
  const settings = { rows: rows.slice(0, 40), fit: 'none', allowEmpty: true, epsilon };
  let covered = 0;
  for (const [left, row] of settings.rows.entries()) {
    const model = await calibrate({ ...settings, rows: settings.rows.toSpliced(left, 1) });
    covered += (await model.evaluate([row])).coverage;
  }
  const shown = at(await explore(settings), epsilon);
  expect(shown.coverage).toBeCloseTo(covered / 40, 9);
  const { meanSize } = await (await calibrate(settings)).evaluate(settings.rows);
  expect(shown.meanSize).toBeCloseTo(meanSize, 9);
});

it('does not say of the model what is true only of a sample', async () => {
  const samples = [];
  await explore({ space, rows, maxSize: 1, onSample: (sample) => samples.push(sample) });
  const silent = samples[0].points.filter(({ answeredShare }) => answeredShare === 0);
  expect(silent.length).toBeGreaterThan(0);
  for (const { warnings } of silent) expect(warnings).toEqual([expect.stringMatching(/^A sample/)]);
});

it('shows what the LLM said, the commonest first and without its reasoning', async () => {
  const samples = ['no idea', '<think>1066?</think> 1979', '1979', null];
  const asked = yearQuestions(60, random).map((row) => ({ ...row, samples }));
  const { views } = await explore({ space: years(1900, 2020), rows: asked });
  expect(views[0].replies).toEqual({
    count: 4,
    commonest: [
      { text: '1979', times: 2 },
      { text: 'no idea', times: 1 },
      { text: '', times: 1 },
    ],
  });
});

it('sets the same number of rows aside as calibrating, and none if told not to fit', async () => {
  const settings = { space, rows: overconfident, maxNodes: 2 };
  const { fitRows } = (await calibrate(settings)).toJSON();
  expect(fitRows).toBeGreaterThan(0);
  expect(await explore(settings)).toMatchObject({ fitRows });
  expect(await explore({ ...settings, fit: 'none' })).toMatchObject({ fitRows: 0 });
});

it('has no coverage, and says why, where no row is answered', async () => {
  const guesses = rows.map((_, row) => ({ scores: [0.3, 0.2, 0.2, 0.2, 0.1], label: row % 5 }));
  expect(at(await explore({ space, rows: guesses, maxSize: 1 }), 0.1)).toMatchObject({
    answeredShare: 0,
    coverage: null,
    warnings: [expect.stringMatching(/abstains on every row/)],
  });
});

it('compares with a fit unless told not to, but never for flat methods on full scores', async () => {
  const grid = { space, rows: overconfident, epsilons: [0.1], maxNodes: [2] };
  const both = (rules) =>
    Promise.all(['auto', 'none'].map((fit) => compare({ ...grid, rules, fit })));
  const [fitted, plain] = await both(['price']);
  expect(fitted.rows).toBeLessThan(plain.rows);
  const [auto, none] = await both(['lac']);
  expect(auto).toEqual(none);
});

it('compares the hardest fifth as evaluating does', async () => {
  const { results } = await compare({ space, rows, epsilons: [0.2], maxNodes: [2], fit: 'none' });
  for (const { rule, hardestCoverage } of results) {
    const model = await calibrate({ space, rows, rule, epsilon: 0.2, maxNodes: 2, fit: 'none' });
    const [hardest] = (await model.evaluate(rows)).byDifficulty;
    expect(Math.abs(hardestCoverage - hardest.coverage)).toBeLessThan(0.03);
  }
});

it('refines from a small sample to all rows, and ends as if it had taken no samples', async () => {
  const settings = { space, rows: overconfident, maxNodes: 2, conditional: 'difficulty' };
  const [samples, stages] = [[], []];
  const whole = await explore({
    ...settings,
    onSample: (sample) => samples.push(sample),
    onStage: (progress) => stages.push(progress),
  });
  const sizes = [...samples, whole].map((each) => each.calibrationRows);
  expect(sizes[0]).toBe(100);
  expect(sizes.slice(1).every((size, i) => size > sizes[i])).toBe(true);
  expect(sizes.at(-1) + whole.fitRows).toBe(4000);
  expect(whole).toEqual(await explore(settings));
  expect(stages).toContainEqual({ stage: 'fitting', rows: 4000 });
  expect(stages.filter(({ share }) => share === 1).map((stage) => stage.rows)).toEqual(sizes);
});

it('lists as hard rows those of which the model is least sure', async () => {
  const { points, views } = await explore({ space, rows, maxNodes: 2, fit: 'none' });
  const { examples, byDifficulty } = at({ points }, 0.1);
  const cut = Number(byDifficulty[0].name.replace('under ', ''));
  const sureness = examples.hard.shown.map((view) => Math.max(...rows[views[view].set.id].scores));
  expect(sureness).toHaveLength(20);
  expect(Math.max(...sureness)).toBeLessThan(cut + 0.005);
});
