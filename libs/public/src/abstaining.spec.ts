import { CodeParser, keptFractionOf } from '@hedgeset/dag';
import { kindOf } from '@hedgeset/kinds';
import { costedCode } from '@hedgeset/kinds/code/token-costs';
import { recipeFor } from '@hedgeset/model';
import { COST_UNIT, holeProblem } from '@hedgeset/solver';
import { seededRandom, sum } from '@hedgeset/stats';
import { collect } from '../../../test/support/data';
import { labelledRows, PETS } from '../../../test/support/examples';
import {
  codeLines,
  randomCosts,
  randomPython,
  yearQuestions,
} from '../../../test/support/llm-rows';
import { range } from '../../../test/support/random-spaces';
import { calibrate, code, digits, flat, hierarchy, Model, years } from '.';

const pets = (count, random) => labelledRows(5, count, random);

/** The model answers alike five times when it is right, and scatters its answers when it guesses. */
const sureOrGuessing = (count, random) =>
  yearQuestions(count, random).map(({ label }) => ({
    label,
    samples: range(5).map(
      random() < 0.5 ? () => `${label}` : () => `${1930 + Math.floor(80 * random())}`,
    ),
  }));

const twoDigits = (count, random) =>
  range(count).map(() => {
    const places = labelledRows(10, 2, random);
    return {
      scores: places.map(({ scores }) => scores),
      label: 10 * places[0].label + places[1].label,
    };
  });

it.each([
  ['flat', flat(PETS.leaves), pets, { maxSize: 1 }],
  ['hierarchy', hierarchy(PETS), pets, { maxSize: 1 }],
  ['digits', digits(2), twoDigits, { maxSize: 12 }],
  ['years', years(1900, 2029), sureOrGuessing, { maxSize: 5 }],
  ['code', code('python'), codeLines, { minKept: 0.99 }],
])('a %s model answers within its limit or abstains', async (_, space, rowsOf, limit) => {
  const random = seededRandom(0);
  const options = { space, epsilon: 0.3, delta: 0.1, threads: 1, ...limit };
  const model = await calibrate({ ...options, rows: rowsOf(700, random) });
  const fresh = rowsOf(300, random);
  const sets = await collect(model.predictAll(fresh, { threads: 1 }));
  const answered = sets.filter((set) => !set.abstained);
  expect(answered.length).toBeGreaterThan(15);
  expect(answered.length).toBeLessThan(300);
  expect(sets.filter((set) => set.abstained && set.nodes.length > 0)).toEqual([]);
  const { maxSize = Infinity, minKept = 0 } = limit;
  expect(answered.filter((set) => set.size > maxSize || set.keptFraction < minKept)).toEqual([]);

  const evaluation = await model.evaluate(fresh, { threads: 1 });
  expect(evaluation.answeredShare).toBeCloseTo(answered.length / 300, 10);
  expect(evaluation.coverage).toBeGreaterThan(0.7 - 2 * Math.sqrt(0.21 / answered.length));
  const reopened = Model.fromJSON(JSON.parse(JSON.stringify(model)));
  expect(await collect(reopened.predictAll(fresh, { threads: 1 }))).toEqual(sets);
  expect(reopened.guarantee.statement).toMatch(/70% of the new rows that are answered/);
});

describe('a model that can answer nothing', () => {
  const space = flat(['a', 'b']);
  const rowsOf = (count) =>
    range(count).map((i) => ({ scores: [0.8, 0.2], label: i % 4 ? 'a' : 'b' }));

  it('names a rate that its rows could support', async () => {
    const model = await calibrate({ space, rows: rowsOf(400), maxSize: 1, epsilon: 0.1 });
    expect(await model.predict({ scores: [1, 0] })).toMatchObject({ abstained: true });
    const epsilon = Number(/every row: even.* epsilon (0\.\d+)/.exec(model.warnings.join())[1]);
    expect(epsilon).toBeGreaterThan(0.25);
    expect(epsilon).toBeLessThan(0.35);
    const looser = await calibrate({ space, rows: rowsOf(400), maxSize: 1, epsilon });
    expect((await looser.predict({ scores: [0.8, 0.2] })).size).toBe(1);
  });

  it('says so when its rows are too few', async () => {
    const model = await calibrate({ space, rows: rowsOf(20), maxSize: 1, epsilon: 0.05 });
    expect(model.warnings.join()).toMatch(/at least 59 answered rows/);
  });
});

it.each([
  [{ target: pets(50, seededRandom(1)) }, /--target cannot be combined with --max-size/],
  [{ conditional: 'difficulty' }, /no proof/],
  [{ conditional: 'class' }, /no proof/],
  [{ pValues: true }, /no proof/],
  [{ method: 'aps' }, /leave out --method/],
  [{ minKept: 0.5 }, /is for code/],
])('refuses a size limit in combination %#', async (options, message) => {
  const rows = pets(200, seededRandom(2));
  await expect(
    calibrate({ space: flat(PETS.leaves), rows, maxSize: 2, ...options }),
  ).rejects.toThrow(message);
});

it('offers the holes that remove the most doubt within the limit, as brute force does', async () => {
  const [space, parser] = [code('python'), await CodeParser.for('python')];
  for (const seed of range(40)) {
    const random = seededRandom(seed);
    const scores = kindOf(space).reader('probabilities')(
      randomCosts(randomPython(2, random), random),
    );
    const { tree, tokenCost } = costedCode(parser, scores);
    const { cost } = holeProblem(tree, tokenCost);
    const [maxSize, negligible] = [1 + (seed % 5), 0.01];
    const worthOf = (size, removed) => removed - 2 * negligible * COST_UNIT * size;
    const holes = range(tree.nodeCount).filter((node) => node > 0 && tree.nodes[node].canBeHole);
    const pairs = holes.flatMap((a) =>
      holes.filter((b) => b >= tree.subtreeEnd[a]).map((b) => [a, b]),
    );
    const worths = [[], ...holes.map((node) => [node]), ...pairs].flatMap((nodes) => {
      const size = sum(nodes.map((node) => tree.size[node]));
      const isAllowed = size <= maxSize && keptFractionOf(tree, nodes) > 0;
      return isAllowed ? worthOf(size, sum(nodes.map((node) => cost[node]))) : [];
    });

    const recipe = { ...recipeFor({ space, maxNodes: 2 }), abstention: { maxSize, negligible } };
    const { size, mass } = (await kindOf(space).engine(recipe, true)).offer({ scores }).answer();
    expect(size).toBeLessThanOrEqual(maxSize);
    expect(worthOf(size, mass * cost[0])).toBeCloseTo(Math.max(...worths), 3);
  }
});
