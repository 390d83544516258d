import { calibrate, code, flat, hierarchy, Model } from '@hedgeset/public';
import { binomialCdf, seededRandom, sum, uniform } from '@hedgeset/stats';
import { PETS } from '../support/examples';
import { range } from '../support/random-spaces';
import { gaussianRows } from '../support/shifted-rows';

const LAC = { method: 'lac', allowEmpty: true, threads: 1 };
const isWithinRate = (hits, trials, rate) => 1 - binomialCdf(hits - 1, trials, rate) > 0.01;

describe.each([
  ['over half the scale', 0.5],
  ['only in their ninth decimal', 1e-9],
])(
  'sorted samples with the same labels and best classes, and scores that differ %s',
  (_, width) => {
    it('keep the promise for each class', async () => {
      const draws = seededRandom(5);
      const sorted = (label) =>
        range(150)
          .map(() => width * (1 - draws()))
          .sort((a, b) => (label ? a - b : b - a))
          .map((score) => ({ scores: [1 - score, score], label }));
      const sigmoid = (x) => 1 / (1 + Math.exp(-x));
      // A shared draw would cost each seed its own fixed ranks, so each has to be fair by itself.
      for (const seed of [0, 1, 2, 3]) {
        const missRates = [];
        while (missRates.length < 100) {
          const rows = [...sorted(0), ...sorted(1)];
          const options = { conditional: 'class', scaling: 'ts', fitShare: 0.5, seed };
          const { conditional, rescaling } = (
            await calibrate({ ...LAC, rows, ...options })
          ).toJSON();
          const isMissed = (score) =>
            sigmoid(rescaling.scale[0] * Math.log(score / (1 - score))) <
            1 - conditional.thresholds[1];
          const missed = range(1000).filter((i) => isMissed((width * (i + 0.5)) / 1000));
          const n = conditional.rows[1];
          missRates.push(missed.length / 1000 - Math.floor((n + 1) / 10) / (n + 1));
        }
        // The miss rate has a standard deviation of 0.035, and its mean is known exactly.
        expect(Math.abs(sum(missRates) / missRates.length)).toBeLessThan(0.0105);
      }
    });
  },
);

it('gives the same model for the same input', async () => {
  const rows = gaussianRows(uniform(3), 300, seededRandom(1));
  const file = async () => JSON.stringify(await calibrate({ rows, scaling: 'ts' }));
  expect(await file()).toBe(await file());
});

describe('the verdict', () => {
  const exactRows = (count) =>
    range(count).map((i) => ({ scores: [(i + 0.5) / count, 1 - (i + 0.5) / count], label: 0 }));

  it('allows for the unlucky share of PAC calibrations, and still sees a real shortfall', async () => {
    const draws = seededRandom(6);
    const test = exactRows(1500);
    const options = { ...LAC, space: flat(range(2)), delta: 0.3 };
    const draw = () => range(60).map(() => test[Math.floor(draws() * test.length)]);
    let wrong = 0;
    for (let trial = 0; trial < 120; trial++)
      wrong += (await (await calibrate({ ...options, rows: draw() })).evaluate(test, LAC)).verdict
        .isShort;
    expect(isWithinRate(wrong, 120, 0.01)).toBe(true);
    const model = await calibrate({ ...options, rows: exactRows(60) });
    expect((await model.evaluate(test.slice(0, 450))).verdict.isShort).toBe(true);
  });

  describe('under a strong shift', () => {
    const draws = seededRandom(7);
    const [source, target] = [Float64Array.of(0.05, 0.95), Float64Array.of(0.9, 0.1)];
    const test = gaussianRows(target, 3000, draws, 5);
    const shifted = (shiftMethod) =>
      calibrate({
        ...LAC,
        rows: gaussianRows(source, 2000, draws, 5),
        target: test.slice(0, 1000),
        shiftMethod,
        priorCorrect: false,
      });
    const missing = (share) =>
      range(5000).map((i) => ({ scores: [1, 0], label: Number(i < 5000 * share) }));

    it('counts weighted rows for what they are worth', async () => {
      // Some 100 rows of the first class set this threshold, so 14% is within their luck.
      const model = await shifted('robust-wcp');
      expect((await model.evaluate(missing(0.14))).verdict.isShort).toBe(false);
      expect((await model.evaluate(missing(0.3))).verdict.isShort).toBe(true);
    });

    it('quotes no odds where nothing was promised', async () => {
      expect((await (await shifted('wcp')).evaluate(missing(0.3))).verdict).toEqual({
        isShort: false,
        pValue: 1,
        statement: 'Coverage is below the 90% aimed for. This model promises nothing.',
      });
    });
  });
});

describe('rows with a list of labels', () => {
  const count = PETS.leaves.length;
  const rows = range(50).map(() => ({
    scores: range(count).map((column) => Number(column === 1)),
    label: [PETS.leaves[0], PETS.leaves[1]],
  }));

  it('count a class as covered only where the set holds it', async () => {
    const report = await (await calibrate({ space: hierarchy(PETS), rows })).evaluate(rows);
    expect(report.coverage).toBe(1);
    expect(report.byClass).toMatchObject([
      { id: PETS.leaves[0], rows: 50, coverage: 0 },
      { id: PETS.leaves[1], rows: 50, coverage: 1 },
    ]);
    expect(report.bySubtree.map(({ coverage }) => coverage).sort()).toEqual([0, 1]);
    expect(report.verdict.statement).toContain('any one of them');
  });

  it('get a statement that says so, also once stored', async () => {
    const stored = async (options) =>
      Model.fromJSON(JSON.parse(JSON.stringify(await calibrate(options)))).guarantee.statement;
    expect(await stored({ space: hierarchy(PETS), rows })).toContain(
      "at least one of a row's labels",
    );
    const completion = { tokens: ['x'], logprobs: [0], label: ['x', 'y'] };
    expect(await stored({ space: code('python'), rows: range(9).map(() => completion) })).toContain(
      'one of the right completions',
    );
  });
});

describe('a PAC promise under shift', () => {
  const rows = gaussianRows(uniform(2), 3000, seededRandom(8));

  it('names the gap in the proof of ps-w, and of no other', async () => {
    const statement = async (shiftMethod) =>
      (await calibrate({ rows, target: rows, delta: 0.1, shiftMethod })).guarantee.statement;
    expect(await statement('ps-w')).toContain('proof has a gap');
    expect(await statement('region')).not.toContain('gap');
  });

  it('says that delta is for one adapted version', async () => {
    const { warnings } = await calibrate({ rows, trafficCounts: [900, 700], delta: 0.1 });
    expect(warnings.join()).toContain('Delta holds for this version alone');
  });
});
