import { denseScores } from '@hedgeset/solver';
import { dirichlet, dot, normalise, seededRandom, shuffled, sum, uniform } from '@hedgeset/stats';
import { inverse, Matrix } from 'ml-matrix';
import { range } from '../../../test/support/random-spaces';
import { asSource, gaussianRows } from '../../../test/support/shifted-rows';
import * as shift from '.';

const random = seededRandom(0);
const source = asSource(gaussianRows(uniform(4), 4000, random));
const PRIOR = [0.5, 0.3, 0.15, 0.05];
const target = asSource(gaussianRows(PRIOR, 4000, random)).scores;
const near = (values, tolerance) =>
  Array.from(values, (value) => expect.closeTo(value, -Math.log10(2 * tolerance)));

describe.each(shift.ESTIMATORS)('%s', (method) => {
  // The online estimate wanders with the last few hundred rows; MAPLS shrinks towards uniform.
  const slack = { 'online-fmapls': 3, mapls: 2 }[method] ?? 1;

  it('recovers a known mix', () => {
    expect([...shift.estimatePriors(method, source, target).targetPrior]).toEqual(
      near(PRIOR, 0.025 * slack),
    );
  });

  it('gives weights near 1 with no shift', () => {
    const { sourcePrior, targetPrior } = shift.estimatePriors(method, source, source.scores);
    const tolerance = method === 'online-fmapls' ? 0.2 : method === 'mapls' ? 0.05 : 1e-6;
    expect([...targetPrior.map((share, k) => share / sourcePrior[k])]).toEqual(
      near([1, 1, 1, 1], tolerance),
    );
  });

  it('names a class that the source lacks', () => {
    const labels = source.labels.map((label) => label % 3);
    expect(() => shift.estimatePriors(method, { ...source, labels }, target)).toThrow(
      /no rows of "class 3".*--shift-groups/,
    );
  });
});

it('never lowers the likelihood in plain EM, and MLLS ends as high', () => {
  for (const seed of range(20)) {
    const draws = seededRandom(seed);
    const rows = asSource(gaussianRows(dirichlet(6, 0.3, draws), 200, draws, 2)).scores;
    const sourcePrior = dirichlet(6, 20, draws);
    const plain = [];
    for (let step = { next: sourcePrior }; plain.length < 1500; plain.push(step.logLikelihood)) {
      step = shift.emStep(rows, sourcePrior, step.next);
    }
    expect(plain.filter((height, i) => height < plain[i - 1] - 1e-12)).toEqual([]);
    const { logLikelihood } = shift.emStep(rows, sourcePrior, shift.mlls(rows, sourcePrior));
    expect(logLikelihood).toBeGreaterThan(plain.at(-1) - 1e-10);
  }
});

it('finds the top of the likelihood, where no share would grow, however rare a class is', () => {
  for (const seed of range(200)) {
    const draws = seededRandom(seed);
    const count = 2 + (seed % 30);
    const rare = range(count).map(() => 10 ** -(12 * draws() ** 4));
    const drawRows = (rows) =>
      range(rows).map(() => normalise(dirichlet(count, 0.1, draws).map((p, k) => p * rare[k])));
    const sourcePrior = shift.meanOf(drawRows(200));
    const rows = [...drawRows(1 + (seed % 50)), ...range(seed % 3).map(() => uniform(count))];
    const weights = shift.mlls(rows, sourcePrior).map((share, k) => share / sourcePrior[k]);
    const growth = sourcePrior.map(
      (share, k) => sum(rows.map((row) => row[k] / dot(row, weights))) / rows.length / share,
    );
    expect(Math.max(...growth)).toBeLessThan(1 + 1e-5);
  }
});

describe('rows that list a few classes', () => {
  const [count, draws] = [12, seededRandom(1)];
  const toRow = shift.rowMaker(count);
  // Some list a class below the rest, some leave no rest, and some list most classes.
  const listed = (label, i) => {
    const others = shuffled(range(count), draws).filter((k) => k !== label);
    const columns = [...(i % 5 === 0 ? [] : [label]), ...others.slice(0, i % 7 === 0 ? 8 : 3)];
    const kept = i % 4 === 0 ? 1 : 0.5 + draws() / 2;
    const values = normalise(Float64Array.from(columns, (k) => draws() ** (k === label ? 0.2 : 6)));
    const rest = (1 - kept) / (count - columns.length);
    return { kind: 'sparse', columns, values: Array.from(values, (p) => p * kept), rest };
  };
  const labels = range(600).map((i) => i % count);
  const samples = [labels, labels.map((label, i) => (i % 11 < 4 ? 0 : label))].map((sample) =>
    sample.map(listed),
  );
  const estimate = (method, kind, rowOf) => {
    const [from, to] = samples.map((sample) => sample.map(rowOf));
    const rescale = shift.rescalerFor(shift.fitScaling(kind, from, labels));
    const scaled = { classes: range(count).map(String), labels, scores: from.map(rescale) };
    const { targetPrior } = shift.estimatePriors(method, scaled, to.map(rescale));
    return [...targetPrior, ...Object.values(shift.qualityOf(scaled.scores, labels))];
  };

  it.each([
    ...shift.ESTIMATORS.map((method) => [method, 'bcts']),
    ...['none', 'ts', 'nbvs', 'vs'].map((kind) => ['mlls', kind]),
  ])('give %s after %s what they give in full', (method, kind) => {
    const inFull = estimate(method, kind, (scores) => denseScores(scores, count));
    expect(estimate(method, kind, toRow)).toEqual(near(inFull, 1e-3));
  });

  it('are fitted to where each class is expected as often as it occurs', () => {
    const rescaling = shift.fitScaling('bcts', samples[0].map(toRow), labels);
    const scaled = samples[0].map((row) => shift.rescale(denseScores(row, count), rescaling));
    expect([...shift.meanOf(scaled)]).toEqual(near(uniform(count), 1e-4));
  });
});

it.each([30, 3000])('minimises the RLLS objective, with %i source rows', (rows) => {
  const system = shift.momentsOf(
    shift.hardConfusion(
      source,
      target.filter((row) => row[3] < 0.2),
    ),
  );
  const norm = (vector) => Math.sqrt(dot(vector, vector));
  const objective = (weights) =>
    norm(system.joint.map((row, k) => dot(row, weights) - system.predicted[k])) +
    shift.rllsPenalty(4, rows) * norm(weights.map((w) => w - 1));
  const best = shift.rlls(system, rows);
  const rivals = range(3000).map((i) =>
    objective(best.map((w) => Math.max(0, w + (random() - 0.5) * 10 ** -(i % 4)))),
  );
  expect(objective(best)).toBeLessThanOrEqual(Math.min(...rivals) + 1e-9);
});

it('names the classes behind a singular confusion matrix', () => {
  const system = (...rows) => ({
    classes: ['a', 'b', 'c'],
    joint: rows.map((row) => Float64Array.from(row)),
    predicted: uniform(3),
  });
  expect(() => shift.bbse(system([0.3, 0.3, 0], [0, 0, 0], [0, 0, 0.4]))).toThrow(
    'never predicts "b"',
  );
  expect(() => shift.bbse(system([0.15, 0.15, 0], [0.15, 0.15, 0], [0, 0, 0.4]))).toThrow(
    'do not tell "a", "b" apart',
  );
});

describe('FMAPLS', () => {
  it('reaches the same mix by gradient ascent', () => {
    expect([...shift.fmapls(target, uniform(4), { alphaUpdate: 'gradient' }).prior]).toEqual(
      near(PRIOR, 0.025),
    );
  });

  it("bounds variances by the inverse of the paper's Fisher matrix", () => {
    const [prior, counts] = [Float64Array.from(PRIOR), Float64Array.of(70, 20, 15, 9)];
    const information = (k) => counts[k] / prior[k] ** 2;
    const fisher = new Matrix(
      range(3).map((i) => range(3).map((j) => (i === j ? information(i) : 0) + information(3))),
    );
    const covariance = inverse(fisher);
    expect([...shift.cramerRaoBound(prior, counts)]).toEqual(
      near([...covariance.diag(), covariance.sum()], 1e-12),
    );
  });

  it('goes on online from a saved state as if it had never stopped, and follows a change', () => {
    const steady = new shift.OnlineFmapls({ sourcePrior: uniform(4) });
    for (const row of source.scores) steady.update(row);
    const restored = shift.OnlineFmapls.fromJSON(JSON.parse(JSON.stringify(steady)));
    for (const row of target) for (const estimator of [steady, restored]) estimator.update(row);
    expect(restored.toJSON()).toEqual(steady.toJSON());
    expect(restored.prior).toEqual(near(PRIOR, 0.075));
    expect(() => steady.update([1, 0])).toThrow('give 4 probabilities');
  });
});

describe('scaling', () => {
  const distort = (scale, bias) =>
    source.scores.map((row) => normalise(row.map((p, k) => p ** scale[k] * Math.exp(bias[k]))));
  const lossOf = (scores) => shift.qualityOf(scores, source.labels).logLoss;

  it.each([
    ['ts', [3, 3, 3, 3], [0, 0, 0, 0]],
    ['bcts', [2, 2, 2, 2], [2, 0, -1, 0]],
  ])('undoes with %s the distortion that it models', (kind, scale, bias) => {
    const fitted = shift.fitScaling(kind, distort(scale, bias), source.labels);
    expect(fitted.scale).toEqual(
      near(
        scale.map((s) => 1 / s),
        0.03,
      ),
    );
    expect(fitted.bias.map((b) => b - fitted.bias[3])).toEqual(
      near(
        bias.map((b, k) => -b / scale[k]),
        0.2,
      ),
    );
  });

  it('fits better with each family that contains another', () => {
    const scores = distort([3, 2, 1, 2], [1, 0, -1, 0]);
    const [none, ts, nbvs, bcts, vs] = shift.SCALINGS.map((kind) => {
      const fitted = shift.fitScaling(kind, scores, source.labels);
      return lossOf(scores.map((row) => shift.rescale(row, fitted)));
    });
    for (const [better, worse] of [
      [ts, none],
      [nbvs, ts],
      [bcts, ts],
      [vs, nbvs],
      [vs, bcts],
    ])
      expect(better).toBeLessThan(worse);
  });

  it('copes with exact zeros, and measures calibration error as on paper', () => {
    const scores = [
      Float64Array.of(1, 0),
      Float64Array.of(1, 0),
      Float64Array.of(0.3, 0.7),
      Float64Array.of(0, 1),
    ];
    expect(shift.qualityOf(scores, [0, 1, 1, 1])).toMatchObject({
      accuracy: 0.75,
      calibrationError: expect.closeTo((1 + 0.3) / 4, 12),
    });
    expect(sum(shift.rescale(scores[0], shift.fitScaling('vs', scores, [0, 1, 1, 1])))).toBeCloseTo(
      1,
      12,
    );
  });
});

it('fits the Dirichlet that made some counts', () => {
  const samples = range(400).map(() => dirichlet(4, 5, random).map((share) => share * 1000));
  expect([...shift.fitDirichlet(samples)]).toEqual(near([5, 5, 5, 5], 0.7));
});

it('draws rows under each protocol', () => {
  expect([...shift.priorFor({ kind: 'tweak-one', column: 1, share: 0.4 }, 4)]).toEqual(
    near([0.2, 0.4, 0.2, 0.2], 1e-12),
  );
  const tail = shift.priorFor({ kind: 'long-tail', ratio: 8 }, 4, random);
  expect([...tail.toSorted()]).toEqual(near([1 / 15, 2 / 15, 4 / 15, 8 / 15], 1e-12));
  const labels = shift
    .drawRows(source.labels, tail, 20_000, random)
    .map((row) => source.labels[row]);
  expect([...normalise(shift.countsOf(labels, 4))]).toEqual(near(tail, 0.01));
  const firsts = range(4000).map(
    () => shift.priorFor({ kind: 'dirichlet', alpha: 0.5 }, 4, random)[0],
  );
  expect(sum(firsts.map((share) => (share - 0.25) ** 2)) / 4000).toBeCloseTo((0.25 * 0.75) / 3, 2);
});
