import { existsSync } from 'node:fs';
import { classScoresFor, kindOf } from '@hedgeset/kinds';
import { denseScores } from '@hedgeset/solver';
import { ExampleStore } from '@hedgeset/pipeline/fit/example-store';
import { seededRandom, sum } from '@hedgeset/stats';
import { collect } from '../../../test/support/data';
import { labelledRows } from '../../../test/support/examples';
import { range } from '../../../test/support/random-spaces';
import { scoreReader } from '../../../test/support/solvers';
import { CLASSES, FAMILIES, topKRows } from '../../../test/support/top-k-rows';
import { calibrate, flat, hierarchy, Model } from '.';

const settings = { epsilon: 0.1, threads: 1 };
const copyOf = (model) => JSON.parse(JSON.stringify(model));

describe.each([
  ['flat space', flat(CLASSES)],
  ['hierarchy', hierarchy(FAMILIES)],
])('top-k rows on a %s', (_, space) => {
  const random = seededRandom(0);
  const [rows, fresh] = [topKRows(1200, random), topKRows(300, random)];
  let fitted, plain;
  beforeAll(async () => {
    fitted = await calibrate({ space, rows, ...settings });
    plain = await calibrate({ space, rows, ...settings, fit: 'none' });
  });

  const chancesBy = (model) => {
    const scoresOf = classScoresFor(kindOf(space).classSpace, model.toJSON(), true);
    const { read } = scoreReader(space, 'probabilities');
    return fresh.map((row) => denseScores(scoresOf(read(row.scores, row.indices)), CLASSES.length));
  };

  it('get chances that sum to 1, and foretell the truth better than an even spread', () => {
    for (const chances of chancesBy(fitted)) expect(sum(chances)).toBeCloseTo(1, 9);
    const loss = (model) =>
      sum(chancesBy(model).map((row, i) => -Math.log(row[CLASSES.indexOf(fresh[i].label)]))) / 300;
    expect(loss(fitted)).toBeLessThan(loss(plain) - 0.3);
  });

  it('stay as given with fit "none"', () => {
    expect(plain.toJSON().fitRows).toBe(0);
    expect(plain.toJSON().lists).toBeUndefined();
  });

  it('get the same sets from a saved model', async () => {
    const setsOf = (model) => collect(model.predictAll(fresh, { threads: 1 }));
    expect(await setsOf(Model.fromJSON(copyOf(fitted)))).toEqual(await setsOf(fitted));
  });

  it.each([
    ['head', (head) => head.slice(1)],
    ['head', (head) => head.map(() => null)],
    ['tail', (tail) => tail.map((weight) => 2 * weight)],
    ['links', (links) => links.slice(1)],
    ['links', (links) => links.with(0, [CLASSES.length, 1])],
    ['links', () => undefined],
  ])('refuse a damaged "%s"', (field, damage) => {
    const file = copyOf(fitted);
    file.lists[field] = damage(file.lists[field]);
    expect(() => Model.fromJSON(file)).toThrow(new RegExp(`damaged.*${field}`));
  });
});

describe('full scores that are too sure', () => {
  const rows = labelledRows(CLASSES.length, 2000, seededRandom(1)).map(({ scores, label }) => {
    const total = sum(scores.map((score) => score ** 2));
    return { scores: scores.map((score) => score ** 2 / total), label: CLASSES[label] };
  });

  it.each([
    ['on a flat space', { space: flat(CLASSES) }],
    ['with fit "none"', { space: hierarchy(FAMILIES), fit: 'none' }],
  ])('stay as given %s', async (_, options) => {
    const file = (await calibrate({ rows: rows.slice(0, 1200), ...settings, ...options })).toJSON();
    expect([file.fitRows, file.ranks]).toEqual([0, undefined]);
    expect(() => Model.fromJSON({ ...file, temperature: 0 })).toThrow(/damaged.*temperature/);
  });
});

describe('rows that wait on disk', () => {
  afterEach(() => jest.restoreAllMocks());

  /** Spills every 170 rows, as a large file would, and notes the folders used. */
  function spillOften() {
    const folders = new Set();
    const { add } = ExampleStore.prototype;
    jest.spyOn(ExampleStore.prototype, 'add').mockImplementation(async function (example) {
      await add.call(this, example);
      if (this.count % 170 > 0) return;
      await this.spill();
      folders.add(this.disk.folder.path);
    });
    return folders;
  }

  it.each([
    ['top-k', flat(CLASSES), topKRows(700, seededRandom(2))],
    ['full', flat(range(5)), labelledRows(5, 700, seededRandom(2))],
  ])('give the same model from %s scores, and leave no file', async (_, space, rows) => {
    const options = { space, rows, ...settings, conditional: 'difficulty' };
    const inMemory = await calibrate(options);
    const folders = spillOften();
    expect(copyOf(await calibrate(options))).toEqual(copyOf(inMemory));
    expect([...folders].map((folder) => existsSync(folder))).toEqual([false]);
  });

  it('have no name on disk even while they wait, in case the job is killed', async () => {
    const folders = spillOften();
    const seen = new Set();
    const onProgress = () => folders.forEach((folder) => seen.add(existsSync(folder)));
    await calibrate({
      space: flat(CLASSES),
      rows: topKRows(700, seededRandom(2)),
      ...settings,
      onProgress,
    });
    expect([...seen]).toEqual([false]);
  });

  it('leave no file when a later row is refused', async () => {
    const folders = spillOften();
    const rows = [...topKRows(3000, seededRandom(3)), { indices: [0], scores: [0.5], label: '?' }];
    await expect(calibrate({ space: flat(CLASSES), rows, ...settings })).rejects.toThrow(/"\?"/);
    expect([...folders].map((folder) => existsSync(folder))).toEqual([false]);
  });
});
