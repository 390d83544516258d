import { classScoresFor, kindOf } from '@hedgeset/kinds';
import { denseScores } from '@hedgeset/solver';
import { argmax, fitPenalties, seededRandom, sum } from '@hedgeset/stats';
import { collect } from '../support/data';
import { labelledRows } from '../support/examples';
import { CLASSES, FAMILIES } from '../support/top-k-rows';
import { calibrate, compare, flat, hierarchy, Model, solve, years } from '@hedgeset/public';

const space = hierarchy(FAMILIES);
const settings = { space, epsilon: 0.1, threads: 1 };
/** Their labels are drawn from their scores. */
const honest = labelledRows(CLASSES.length, 1700, seededRandom(1)).map(({ scores, label }) => ({
  scores,
  label: CLASSES[label],
}));
const [rows, fresh] = [honest.slice(0, 1500), honest.slice(1500)];
const times = (factor, given) =>
  given.map(({ scores, label }) => ({ scores: scores.map((p) => factor * Math.log(p)), label }));
const topFive = (given) =>
  given.map(({ scores, label }) => {
    const indices = [...scores.keys()].sort((a, b) => scores[b] - scores[a]).slice(0, 5);
    return { indices, scores: indices.map((column) => scores[column]), label };
  });

function chancesBy(model, given) {
  const file = model.toJSON();
  const kind = kindOf(file.space);
  const [read, scoresOf] = [kind.reader(file.scoreType), classScoresFor(kind.classSpace, file)];
  return given.map((row) => denseScores(scoresOf(read(row)), CLASSES.length));
}

it('finds the weight that a closed form gives, and none below 0', () => {
  const choices = (seconds) =>
    Array.from({ length: 10 }, (_, i) => ({
      features: Float64Array.of(0, 1),
      counts: [1, 2],
      chosen: Float64Array.of(Number(i < seconds)),
    }));
  expect(fitPenalties(choices(2), [30], [1e-6])[0]).toBeCloseTo(Math.log(8), 3);
  expect(fitPenalties(choices(9), [1], [1e-6])).toEqual([0]);
});

it('brings logits that are too sure back to the true chances', async () => {
  const model = await calibrate({ ...settings, rows: times(3, rows), scoreType: 'logits' });
  const chances = chancesBy(model, times(3, fresh));
  const distances = chances.map(
    (row, i) => sum(row.map((p, c) => Math.abs(p - fresh[i].scores[c]))) / 2,
  );
  expect(sum(distances) / fresh.length).toBeLessThan(0.1);
  expect(chances.map(argmax)).toEqual(fresh.map(({ scores }) => argmax(scores)));
});

it.each([
  ['logits', { scoreType: 'logits' }, 200],
  ['logits in bands', { scoreType: 'logits', conditional: 'difficulty' }, 700],
  ['raw scores with a flat method', { scoreType: 'raw', space: flat(CLASSES), method: 'lac' }, 100],
  ['top-k logits', { scoreType: 'logits' }, 500, topFive],
  ['top-k raw scores', { scoreType: 'raw', space: flat(CLASSES) }, 300, topFive],
])('gives the same sets from %s at any scale', async (_, options, count, shape = (all) => all) => {
  const setsAt = async (factor) => {
    const given = shape(times(factor, rows.slice(0, count)));
    const saved = JSON.stringify(await calibrate({ ...settings, ...options, rows: given }));
    const model = Model.fromJSON(JSON.parse(saved));
    const sets = await collect(model.predictAll(shape(times(factor, fresh)), { threads: 1 }));
    return sets.map(({ nodes }) => nodes.map(({ id }) => id).sort());
  };
  const sets = await setsAt(1);
  expect(new Set(sets.map(String)).size).toBeGreaterThan(20);
  for (const factor of [1e-7, 3000]) expect(await setsAt(factor)).toEqual(sets);
});

it('sets rows aside a few at a time, and says so while there are none', async () => {
  const files = [];
  for (const count of [150, 151, 175, 200, 207])
    files.push((await calibrate({ ...settings, rows: rows.slice(0, count) })).toJSON());
  expect(files.map(({ fitRows }) => fitRows)).toEqual([0, 1, 25, 50, 51]);
  expect(files.map(({ warnings }) => /not fitted/.test(warnings.join()))).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
});

it('gives ties equal chances, and zeros some', async () => {
  const votes = honest.map(({ scores, label }) => ({
    scores: scores.map((p) => Math.round(20 * p)),
    label,
  }));
  const options = { space: flat(CLASSES), scoreType: 'raw', rows: votes.slice(0, 400) };
  const [chances] = chancesBy(await calibrate({ ...settings, ...options }), [
    { scores: CLASSES.map((_, column) => [5, 5, 1, -Infinity][column] ?? 0) },
  ]);
  expect(chances[0]).toBe(chances[1]);
  expect(new Set(chances.slice(4)).size).toBe(1);
  expect(chances[3]).toBeGreaterThan(0);
});

describe('raw scores', () => {
  const raw = { ...settings, scoreType: 'raw', rows: times(0.01, rows.slice(0, 400)) };

  it('show their sureness on the scale of the masses', async () => {
    const model = await calibrate(raw);
    const test = times(0.01, fresh);
    const tops = chancesBy(model, test).map((row) => Math.max(...row));
    const { byDifficulty } = await model.evaluate(test, { threads: 1 });
    expect(parseFloat(byDifficulty[4].name)).toBeCloseTo(tops.sort((a, b) => a - b)[160], 1);
  });

  it('are fitted for every method that is compared', async () => {
    const { results } = await compare({
      ...raw,
      epsilon: undefined,
      epsilons: [0.1],
      rules: ['lac'],
      splits: 3,
    });
    expect(results[0].meanSize).toBeLessThan(0.7 * CLASSES.length);
  });

  it('are refused where they cannot be fitted', async () => {
    await expect(calibrate({ ...raw, fit: 'none' })).rejects.toThrow(
      /raw cannot be combined with --fit none/,
    );
    await expect(calibrate({ ...raw, space: years(1900, 2000) })).rejects.toThrow(
      /flat spaces and hierarchies/,
    );
    await expect(calibrate({ ...raw, rows: raw.rows.slice(0, 99) })).rejects.toThrow(
      /takes 100 rows, and there are 99/,
    );
    const solving = { space, scoreType: 'raw', rows: raw.rows, threshold: 0.1 };
    await expect(collect(solve(solving))).rejects.toThrow(/solve has none/);
  });

  it('leave a model damaged without a sound fit', async () => {
    const file = (await calibrate(raw)).toJSON();
    const negative = file.ranks.weights.map(() => -1);
    for (const ranks of [
      undefined,
      { ...file.ranks, unit: 0 },
      { ...file.ranks, weights: negative },
    ])
      expect(() => Model.fromJSON({ ...file, ranks })).toThrow(/damaged/);
  });
});
