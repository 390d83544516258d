import { calibrate, estimateShift, flat, hierarchy, Model } from '@hedgeset/public';
import { argmax, categorical, normalise, seededRandom, sum } from '@hedgeset/stats';
import { range } from '../support/random-spaces';

const CLASSES = range(300).map((k) => `c${k}`);
const HARD = 30;
const EVEN = normalise(Float64Array.from(CLASSES, () => 1));
const TO_HARD = normalise(EVEN.map((_, k) => (k < HARD ? 30 : 1)));
const epsilon = 0.1;

/** A class is confused within its ten, the first thirty far more often. Scores are the posterior under an even mix. */
function rowsOf(prior, count, random) {
  const drawLabel = categorical(prior, random);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return range(count).map(() => {
    const label = drawLabel();
    const first = label - (label % 10);
    const distance = label < HARD ? 1.5 : 3.5;
    const odds = range(10).map((j) =>
      Math.exp(distance * (normal() + (first + j === label ? distance : 0))),
    );
    const total = sum(odds);
    const scores = Object.fromEntries(odds.map((each, j) => [CLASSES[first + j], each / total]));
    return { scores, label: CLASSES[label] };
  });
}

const base = { space: flat(CLASSES), epsilon, threads: 1, fit: 'none' };
const wcp = { ...base, shiftMethod: 'wcp' };
const random = seededRandom(0);
const rows = rowsOf(EVEN, 4000, random);
const target = rowsOf(TO_HARD, 4000, random);
const test = rowsOf(TO_HARD, 2000, random);
const outcome = async (options, on = test) => {
  const { coverage, meanSize } = await (await calibrate(options)).evaluate(on, { threads: 1 });
  return { missed: 1 - coverage, meanSize };
};

describe('wcp over more classes than can be bounded', () => {
  it('comes near epsilon where ignoring the shift does not, from rows or from counts', async () => {
    const missed = { ignored: 0, rows: 0, counts: 0, uncorrected: 0 };
    const draws = 3;
    for (const seed of range(draws)) {
      const own = seededRandom(seed + 1);
      const [source, seen] = [rowsOf(EVEN, 4000, own), rowsOf(TO_HARD, 4000, own)];
      const trafficCounts = CLASSES.map(() => 0);
      for (const { scores } of seen)
        trafficCounts[CLASSES.indexOf(Object.keys(scores)[argmax(Object.values(scores))])]++;
      for (const [name, options] of Object.entries({
        ignored: base,
        rows: { ...wcp, target: seen },
        counts: { ...wcp, trafficCounts },
        uncorrected: { ...wcp, target: seen, priorCorrect: false },
      }))
        missed[name] += (await outcome({ ...options, rows: source })).missed / draws;
    }
    expect(missed.ignored).toBeGreaterThan(2 * epsilon);
    for (const name of ['rows', 'counts', 'uncorrected'])
      expect([name, Math.abs(missed[name] - epsilon) < 0.03]).toEqual([name, true]);
  });

  it.each(['readable', 'mass'])('comes near epsilon by the %s rule too', async (rule) => {
    const { missed } = await outcome({ ...wcp, rows, target, rule });
    expect(Math.abs(missed - epsilon)).toBeLessThan(0.04);
  });

  it('comes near epsilon from a target that is too large to keep', async () => {
    const large = range(30).flatMap(() => target);
    const { missed } = await outcome({ ...wcp, rows, target: large });
    expect(Math.abs(missed - epsilon)).toBeLessThan(0.04);
  });

  it('gives smaller sets by correcting, where one class in each ten is left', async () => {
    const prior = normalise(EVEN.map((_, k) => Number(k % 10 === 0) * (k < HARD ? 5 : 1)));
    const [seen, fresh] = [4000, 1000].map((count) => rowsOf(prior, count, random));
    const [corrected, left] = await Promise.all(
      [undefined, false].map((priorCorrect) =>
        outcome({ ...wcp, rows, target: seen, priorCorrect }, fresh),
      ),
    );
    expect(corrected.meanSize).toBeLessThan(0.8 * left.meanSize);
    expect(corrected.missed).toBeLessThan(epsilon + 0.03);
  });

  it('hardly corrects where nothing shifted', async () => {
    const model = await calibrate({ ...wcp, rows, target: rowsOf(EVEN, 4000, random) });
    expect(Math.max(...model.toJSON().mixWeights)).toBeLessThan(2);
  });

  it('promises nothing, names classes without rows, and answers alike once stored', async () => {
    const source = rows.filter(({ label }) => !['c0', 'c1', 'c2'].includes(label));
    const model = await calibrate({ ...wcp, rows: source, target, rule: 'mass' });
    expect(model.toJSON().guarantee.kind).toBe('none');
    expect(model.warnings.join()).toMatch(/classes that no calibration row has/);
    const stored = Model.fromJSON(JSON.parse(JSON.stringify(model)));
    expect(await stored.predict(test[0])).toEqual(await model.predict(test[0]));
  });

  it('is offered when a proven method refuses', async () => {
    await expect(calibrate({ ...base, rows, target })).rejects.toThrow(/--shift-method wcp/);
  });

  it('shows the classes and subtrees that moved most', async () => {
    const edges = CLASSES.map((id, k) => [`thirty ${Math.floor(k / HARD)}`, id]);
    const space = hierarchy({ leaves: CLASSES, edges });
    const model = await calibrate({ ...wcp, space, rows, target });
    const results = [
      await estimateShift({ space, rows, target }),
      await model.evaluate(test.slice(0, 50)),
    ];
    for (const { moved } of results) {
      expect(moved.classes.map(({ id }) => CLASSES.indexOf(id) < HARD)).toEqual(
        Array(10).fill(true),
      );
      expect(moved.subtrees[0]).toMatchObject({
        id: 'thirty 0',
        source: expect.closeTo(0.1, 1),
        target: expect.closeTo(900 / 1170, 1),
      });
    }
  });
});
